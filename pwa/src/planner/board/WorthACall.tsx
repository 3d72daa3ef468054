/** The customers to ask for another start, and what could still be kept without asking. */

import "./calls.css";
import { api, type Model } from "../../shared/api";
import { wholeMoneyText, zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { timeText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { askFirst } from "../../shared/ui/askFirst";
import type { Opened } from "./DayActions";
import { type Day, refresh } from "./day";
import { Reach } from "./Reach";
import { type Call, type Calls, callsOn, isSame, useCalls, useRung } from "./useCalls";
import { gapText, tonnesText } from "./words";

type Asked = Call | Model["AnsweredCall"];

interface Props {
  board: Day;
  show: (id: number) => void;
  open: (opened: Opened) => void;
}

const onOrder = ({ order_id }: Asked) => ({ params: { path: { order_id } } });
const namesOf = (call: Asked) => ({
  customer: call.customer,
  ref: call.ref,
  start: timeText(call.start),
  booked: timeText(call.booked),
});

export function WorthACall({ board, show, open }: Props) {
  const { data, reload, search } = useCalls(board);
  const [calls, ring] = useRung(board, data);
  const preview = (cause?: string) => open({ dialog: "replan", aim: "lowest-cost", cause });
  const send = (request: Promise<unknown>) =>
    request.finally(() => {
      refresh();
      reload();
    });
  const answer = async (call: Call, agreed: boolean) => {
    if (agreed && !(await stillWanted(board, call))) return;
    const body = { agreed, booked: call.booked, start: call.start };
    await send(api.PUT("/api/v1/orders/{order_id}/call", { ...onOrder(call), body }));
    if (agreed) preview(t("{ref} now starts at {start}, not {booked}.", namesOf(call)));
  };
  const takeBack = async (call: Model["AnsweredCall"]) => {
    const title = t("Put {ref} back to {booked}?", namesOf(call));
    const text = t("Make sure that {customer} expects the lorry at {booked}.", namesOf(call));
    if (call.agreed && !(await askFirst({ title, text, yes: t("Put it back") }))) return;
    await send(api.DELETE("/api/v1/orders/{order_id}/call", onOrder(call)));
    if (call.agreed) preview(t("{ref} starts at {booked} again.", namesOf(call)));
  };
  const listed = data && (calls.length || data.answered.length || data.state === "failed");
  return (
    <>
      <HowNear board={board} calls={data} preview={() => preview()} />
      {listed ? (
        <section class="card calls no-print" aria-label={t("Worth a call")}>
          <h2>{t("Worth a call")}</h2>
          <ul>
            {calls.map((call) => (
              <CallRow key={call.order_id} {...{ call, show, answer, ring }} calls={data} />
            ))}
            {data.answered.map((call) => (
              <li key={`answered ${call.order_id}`} class="calls-answered">
                <span class="muted">
                  <Unbroken
                    text={
                      call.agreed
                        ? t("{customer} agreed to {start} for {ref}.", namesOf(call))
                        : t("{customer} said no to {start} for {ref}.", namesOf(call))
                    }
                  />
                </span>
                <Action look="quiet small" run={() => takeBack(call)}>
                  {t("Take back")}
                </Action>
              </li>
            ))}
          </ul>
          <Progress calls={data} retry={() => search().finally(reload)} />
        </section>
      ) : null}
    </>
  );
}

interface RowProps {
  call: Call;
  calls: Calls;
  show: (id: number) => void;
  ring: (call: Call) => void;
  answer: (call: Call, agreed: boolean) => unknown;
}

function CallRow({ call, calls, show, ring, answer }: RowProps) {
  const others = othersText(call, calls);
  return (
    <li>
      <p>
        <b>{t("Ask {customer} to start at {start}, not {booked}:", namesOf(call))}</b>{" "}
        {!calls.calls.includes(call) ? (
          <span class="calls-needs">{t("you have asked, but it may no longer help.")}</span>
        ) : (
          <>
            <Unbroken text={keptText(call)} />{" "}
            <span class={others ? "calls-needs" : "muted"}>
              <Unbroken text={needsText(call, others)} />
            </span>
          </>
        )}
      </p>
      <button type="button" class="calls-job" onClick={() => show(call.order_id)}>
        {call.ref} · {zoneText(call.site)}
      </button>
      <div class="row">
        <Reach to={call} onUse={() => ring(call)} />
        <small class="muted">{call.phone ?? t("No phone number")}</small>
      </div>
      <div class="row">
        <Action look="primary small" run={() => answer(call, true)}>
          {t("They agreed")}
        </Action>
        <Action look="small" run={() => answer(call, false)}>
          {t("They said no")}
        </Action>
      </div>
    </li>
  );
}

function Progress({ calls, retry }: { calls: Calls; retry: () => unknown }) {
  if (calls.state === "failed") {
    return (
      <p class="row" role="status">
        {t("The calls could not be worked out.")}
        <Action look="small" run={retry}>
          {t("Try again")}
        </Action>
      </p>
    );
  }
  const busy = calls.state === "solving" || calls.state === "due";
  if (!busy && calls.calls.length) return null;
  return (
    <p class="muted" role="status">
      {busy ? t("Looking for the next best…") : t("No other call would keep more.")}
    </p>
  );
}

/** Silent once the cost is proven, or the planner has chosen the fewest changes. */
function HowNear(props: { board: Day; calls?: Calls; preview: () => void }) {
  const { board, calls } = props;
  if (board.proof?.proven.includes("cost")) return null;
  const gap = calls?.cost_gap ?? board.proof?.cost_gap;
  if (!gap && !calls?.replan) return null;
  return (
    <section class="card calls no-print" aria-label={t("Not proven")}>
      {gap ? (
        <p>
          <b>{t("Not proven the best.")}</b> {gapText(gap)}
        </p>
      ) : null}
      {calls?.replan && (
        <>
          <p>
            {t("Re-plan for the lowest cost:")} <Unbroken text={keptText(calls.replan)} />
          </p>
          <div class="row">
            <Action look="small" run={props.preview}>
              {t("Preview it")}
            </Action>
          </div>
        </>
      )}
    </section>
  );
}

/** A ref that wraps at its hyphen reads as two. */
function Unbroken({ text }: { text: string }) {
  const parts = text.split(/(\w{1,12}-\w{1,12})/);
  return (
    <>
      {parts.map((part, n) =>
        n % 2 ? (
          <span key={part} class="calls-ref">
            {part}
          </span>
        ) : (
          part
        ),
      )}
    </>
  );
}

/** The day may have moved on while the planner was on the phone. */
async function stillWanted(board: Day, call: Call): Promise<boolean> {
  const now = await callsOn(board.day);
  const listed = now.calls.find((other) => isSame(call, other));
  if (listed && !listed.harms_alone) return true;
  const others = listed && othersText(listed, now);
  return askFirst({
    title: others ? t("Change the time before the other call?") : t("Change the time after all?"),
    text: others
      ? t("Unless {others} will move too, this sends more work out than now.", { others })
      : t("The day has changed, and moving {ref} may no longer keep anything.", namesOf(call)),
    yes: t("Change the time"),
  });
}

function needsText(call: Call, others: string): string {
  if (!others) return t("It needs no other call.");
  return call.shares_saving
    ? t("Only together with {others}, for one saving between them.", { others })
    : t("This depends on the call to {others}.", { others });
}

function othersText(call: Call, calls: Calls): string {
  const others = calls.calls.filter(({ ref }) => call.needs.includes(ref));
  return others.map(({ customer, ref }) => `${customer} (${ref})`).join(", ");
}

function keptText({ keeps, gives_up, tonnage, saving }: Model["KeptInHouse"]): string {
  const refs = { refs: keeps.join(", "), others: gives_up.join(", ") };
  const kept = gives_up.length
    ? t("this keeps {refs} in house in place of {others}", refs)
    : t("this keeps {refs} in house", refs);
  const amount = wholeMoneyText(Math.abs(Number(saving)));
  if (Number(saving) > 0) return t("{kept}, and saves {amount}.", { kept, amount });
  if (Number(saving) < 0) return t("{kept}, but the hire costs {amount} more.", { kept, amount });
  return tonnage > 0
    ? t("{kept}, which is {tonnes} more.", { kept, tonnes: tonnesText(tonnage) })
    : t("{kept}.", { kept });
}
