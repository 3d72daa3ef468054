import { useEffect, useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { PLANNERS } from "../../shared/roles";
import { hasRole } from "../../shared/session";
import { dayText, MINUTE_MS, spanText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Icon } from "../../shared/ui/Icon";
import { Badge } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { saved } from "../fleet/fleetData";
import { ReasonDialog } from "./Reason";
import { RecordDialog } from "./RecordDialog";
import "./desk.css";

type LooseEnd = Model["LooseEnd"];
type Outcome = Model["ClosingForm"]["outcome"];

const KINDS: Record<LooseEnd["kind"], () => string> = {
  "never-finished": () => t("Never finished"),
  "never-placed": () => t("Never placed"),
  unfilled: () => t("Unfilled"),
  missed: () => t("Never sent"),
  stopped: () => t("Work stopped"),
};

/** One line while any order is past its time and not closed, and nothing otherwise. */
export function LooseEnds() {
  const [opened, open] = useState(false);
  const [some, setSome] = useState(false);
  // No change makes a loose end, only time. So the day's taps cost a tidy firm nothing.
  const live = useLive(() => read(api.GET("/api/v1/loose-ends")), [], [some ? "orders" : "bills"]);
  const total = live.data?.total ?? 0;
  useEffect(() => {
    const timer = setInterval(live.reload, MINUTE_MS);
    return () => clearInterval(timer);
  }, []);
  useEffect(() => {
    setSome(total > 0);
    if (!total) open(false);
  }, [total]);
  if (!live.data || !total) return null;
  return (
    <>
      <button type="button" class="loose-ends tone-warn" onClick={() => open(true)}>
        <Icon name="clock" />
        <span>
          <b>
            {total === 1
              ? t("1 loose end to close")
              : t("{count} loose ends to close", { count: total })}
          </b>
        </span>
        <Icon name="forward" />
      </button>
      {opened && <List {...live.data} onClose={() => open(false)} />}
    </>
  );
}

function List({ items, total, onClose }: Model["LooseEndPage"] & { onClose: () => void }) {
  const [ticks, setTicks] = useState<number[]>([]);
  const [recording, record] = useState<number>();
  const [closing, close] = useState<{ outcome: Outcome; ends: LooseEnd[] }>();
  const planner = hasRole(PLANNERS);
  const ends = [...items].sort((a, b) => Date.parse(a.start) - Date.parse(b.start));
  const over = ends.filter((end) => !end.may_go_on);
  const ticked = over.filter(({ id }) => ticks.includes(id));
  const all = ticked.length === over.length;
  const toggle = (id: number) =>
    setTicks(ticks.includes(id) ? ticks.filter((other) => other !== id) : [...ticks, id]);
  return (
    <Dialog title={t("Loose ends")} onClose={onClose} wide>
      <p class="muted">
        {planner
          ? t(
              "These are past their time, and cannot be billed yet. Record what happened, or call them off.",
            )
          : t("These are past their time, and cannot be billed until a planner closes them.")}
      </p>
      <ul class="desk-rows">
        {ends.map((end) => (
          <li key={end.id} data-loose-end={end.ref}>
            {planner && over.length > 1 && (
              <input
                type="checkbox"
                aria-label={end.ref}
                disabled={end.may_go_on}
                checked={ticks.includes(end.id)}
                onChange={() => toggle(end.id)}
              />
            )}
            <div>
              <span>
                <Link href={`/orders/${end.id}`}>{end.ref}</Link> {end.customer}{" "}
                <Badge tone="warn">
                  {end.may_go_on ? t("May still be working") : KINDS[end.kind]()}
                </Badge>
              </span>
              <small class="muted">
                {[`${dayText(end.day)} ${spanText(end.start, end.end)}`, end.holder]
                  .filter(Boolean)
                  .join(" · ")}
              </small>
            </div>
            <div class="row">
              {end.call_url && (
                <a class="button small" href={end.call_url}>
                  <Icon name="phone" /> {t("Call")}
                </a>
              )}
              {planner && (
                <>
                  <Action look="small" run={() => record(end.id)}>
                    {t("It was done")}
                  </Action>
                  <Action
                    look="small"
                    disabled={end.may_go_on}
                    run={() => close({ outcome: "called-off", ends: [end] })}
                  >
                    {t("Call off")}
                  </Action>
                </>
              )}
            </div>
          </li>
        ))}
      </ul>
      {total > ends.length && (
        <p class="muted">
          {t("{count} more come up as these are closed.", { count: total - ends.length })}
        </p>
      )}
      {planner && over.length > 1 && (
        <div class="row">
          <label class="check">
            <input
              type="checkbox"
              checked={all}
              onChange={() => setTicks(all ? [] : over.map(({ id }) => id))}
            />
            {ticked.length ? t("Ticked: {count}", { count: ticked.length }) : t("Tick all")}
          </label>
          {ticked.length > 0 && (
            <div class="row">
              <Action
                look="small"
                disabled={ticked.some(({ holder }) => !holder)}
                run={() => close({ outcome: "done", ends: ticked })}
              >
                {t("Done as booked…")}
              </Action>
              <Action look="small" run={() => close({ outcome: "called-off", ends: ticked })}>
                {t("Call these off…")}
              </Action>
            </div>
          )}
        </div>
      )}
      {recording && <RecordDialog orderId={recording} onClose={() => record(undefined)} />}
      {closing && <Closing {...closing} onClose={() => close(undefined)} />}
    </Dialog>
  );
}

function Closing(props: { outcome: Outcome; ends: LooseEnd[]; onClose: () => void }) {
  const { outcome, ends, onClose } = props;
  const done = outcome === "done";
  const submit = async (reason: string) => {
    const body = { order_ids: ends.map(({ id }) => id), outcome, reason };
    await api.POST("/api/v1/loose-ends/close", { body });
    saved();
  };
  return (
    <ReasonDialog
      title={done ? t("Record as done?") : t("Call off?")}
      action={done ? t("Record it") : t("Call off, with no fee")}
      usual={done ? [t("Forgot to tap")] : [t("We had no lorry"), t("It did not go ahead")]}
      submit={submit}
      onClose={onClose}
    >
      <p>{ends.map(({ ref }) => ref).join(", ")}</p>
      <p>
        {done
          ? t("Each is finished at its booked end, and goes to To bill.")
          : t("The customer is told that it is cancelled, and pays nothing.")}
      </p>
    </ReasonDialog>
  );
}
