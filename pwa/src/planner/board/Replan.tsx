import { useState } from "preact/hooks";
import { ApiError, api, asApiError, HOLDS_SHOWN, type Model } from "../../shared/api";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { spanText, timeText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Failure } from "../../shared/ui/Loaded";
import { Notice } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { type Day, onDay, refresh } from "./day";
import { onPreview, type Preview, Solving, useSolve } from "./Solving";
import { type Refused, StandInOffers } from "./StandInOffers";
import type { Trouble } from "./TroubleDialog";
import { gapText, proofText, shareText, tonnesText } from "./words";

type Proposal = Model["ProposalView"];
export type Aim = "fewest-changes" | "lowest-cost";

const FEW_MOVES = 4;

interface Props {
  board: Day;
  /** The one that it opens with. */
  aim?: Aim;
  trouble?: Trouble;
  /** What is on record already, such as trouble, so that applying the plan adds no time off. */
  cause?: string;
  onClose: () => void;
}

export function Replan({ board, trouble, cause, onClose, ...props }: Props) {
  const [aim, setAim] = useState<Aim>(props.aim ?? "fewest-changes");
  const [news, setNews] = useState<string>();
  const [refused, setRefused] = useState<Refused>({});
  const { data, error, reload } = useSolve(board.day, { aim, trouble, ...refused });
  const aims: [Aim, string][] = [
    ["fewest-changes", t("Fewest changes")],
    ["lowest-cost", t("Lowest cost")],
  ];
  const finish = (text: string) => {
    refresh();
    toast(text);
    onClose();
  };
  const apply = async (preview: Preview) => {
    try {
      await api.POST("/api/v1/previews/{preview_id}/apply", {
        ...onPreview(preview),
        headers: HOLDS_SHOWN,
      });
      finish(t("The new plan is in place."));
    } catch (fault) {
      const refusal = asApiError(fault);
      if (refusal.code !== "stale") throw refusal;
      setNews(refusal.message);
      reload();
    }
  };
  const recordOnly = async (body: Trouble) => {
    await api.POST("/api/v1/days/{day}/trouble", { ...onDay(board.day), body });
    finish(t("It is recorded, and no job has moved."));
  };
  return (
    <Dialog title={t("Preview of the new plan")} onClose={onClose} wide>
      <div class="board-views">
        {aims.map(([value, label]) => (
          <button
            key={value}
            type="button"
            class="button"
            aria-pressed={aim === value}
            onClick={() => setAim(value)}
          >
            {label}
          </button>
        ))}
      </div>
      {cause && <Notice tone="info">{cause}</Notice>}
      {news && (
        <Notice tone="warn">
          {t("{news} Nothing was sent. This preview is worked out afresh.", { news })}
        </Notice>
      )}
      {error ? (
        <Failure error={error} retry={reload} />
      ) : data?.stale ? (
        <Failure error={new ApiError(409, "stale", data.stale)} retry={reload} />
      ) : data?.proposal ? (
        <>
          {data.proposal.trouble && <Notice tone="info">{data.proposal.trouble}</Notice>}
          <StandInOffers offers={data.proposal.stand_ins} refused={refused} refuse={setRefused} />
          <Changes proposal={data.proposal} />
          <div class="form-actions preview-actions">
            <Action look="primary" run={() => apply(data)}>
              {data.proposal.drivers_told.length ? t("Apply and tell them") : t("Apply")}
            </Action>
            {trouble && <Action run={() => recordOnly(trouble)}>{t("Only record it")}</Action>}
            <Action run={onClose}>{t("Discard")}</Action>
          </div>
        </>
      ) : (
        <Solving preview={data} onCancel={onClose} />
      )}
    </Dialog>
  );
}

function Changes({ proposal }: { proposal: Proposal }) {
  const { moves, flags, fell_back } = proposal;
  const count = moves.length;
  return (
    <>
      {fell_back && (
        <Notice tone="bad">
          {t("The optimiser failed, so this is the simpler “experience” plan.")}
        </Notice>
      )}
      {flags.length > 0 && (
        <Notice tone="warn">
          <ul class="reasons">
            {flags.map(({ message }) => (
              <li key={message}>{message}</li>
            ))}
          </ul>
        </Notice>
      )}
      <div class={count > FEW_MOVES ? "preview-columns many" : "preview-columns"}>
        <section class="stack tight">
          <h3>
            {count === 0
              ? t("No job moves")
              : count === 1
                ? t("1 job moves")
                : t("{count} jobs move", { count })}
          </h3>
          <ul class="choices">
            {moves.map((move) => (
              <li key={move.order_id}>
                <div>
                  <p>
                    <b>{move.ref}</b>{" "}
                    <span class="muted">
                      {spanText(move.start, move.end)} · {move.customer}
                    </span>
                  </p>
                  <p>
                    {move.source !== move.target && `${move.source} → `}
                    <b class={move.goes_out ? "fault" : ""}>{move.target}</b>
                  </p>
                  {move.was_start && (
                    <p class="fault">
                      {t("Starts at {time}, not {old}. Its customer is told.", {
                        time: timeText(move.start),
                        old: timeText(move.was_start),
                      })}
                    </p>
                  )}
                  {move.reason && <small class="muted">{move.reason}</small>}
                </div>
              </li>
            ))}
          </ul>
        </section>
        <div class="stack">
          <Score proposal={proposal} />
          {proposal.proof.cost_gap ? <p class="muted">{gapText(proposal.proof.cost_gap)}</p> : null}
          <Told proposal={proposal} />
        </div>
      </div>
    </>
  );
}

function Score({ proposal: { before, after, proof } }: { proposal: Proposal }) {
  const rows: [string, (figures: Model["DayFigures"]) => string | number][] = [
    [t("On our lorries"), ({ kept }) => kept],
    [t("Not placed"), ({ not_placed }) => not_placed],
    [t("Beyond the fleet"), ({ out_tonnage }) => tonnesText(out_tonnage)],
    [t("Satisfied jobs"), ({ satisfied, kept }) => shareText(satisfied, kept)],
    [t("Utilisation"), ({ utilisation }) => shareText(utilisation)],
  ];
  // Unless the company counts money, the cost is the tonnage.
  if ([before, after].some(({ out_cost, out_tonnage }) => out_cost !== out_tonnage)) {
    rows.splice(3, 0, [t("Cost of subcontracting"), ({ out_cost }) => numberText(out_cost, 0)]);
  }
  return (
    <div class="table-box">
      <table class="preview-score">
        <thead>
          <tr>
            <th>{t("Plan: {verdict}", { verdict: proofText(proof)[0] })}</th>
            <th class="figure">{t("Before")}</th>
            <th class="figure">{t("After")}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(([label, text]) => (
            <tr key={label}>
              <td>{label}</td>
              <td class="figure">{text(before)}</td>
              <td class="figure">
                {text(after) === text(before) ? text(after) : <b>{text(after)}</b>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Told({ proposal }: { proposal: Proposal }) {
  const { drivers_told, first_plan, offers_made, offers_withdrawn } = proposal;
  const lines = [
    drivers_told.join(", "),
    first_plan && t("The drivers, when the day is sent to them."),
    offers_made && t("Subcontractors. New offers: {count}", { count: offers_made }),
    offers_withdrawn && t("Subcontractors. Offers withdrawn: {count}", { count: offers_withdrawn }),
  ].filter(Boolean);
  return (
    <section class="stack tight" aria-label={t("Who will be told")}>
      <h3>{t("Who will be told")}</h3>
      {lines.length ? lines.map((line) => <p key={line}>{line}</p>) : <p>{t("Nobody.")}</p>}
    </section>
  );
}
