import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { t } from "../shared/language";
import { DAY_MS, now, timeText, today } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Icon } from "../shared/ui/Icon";
import { statusName } from "../shared/ui/Status";
import { hasProof } from "../shared/ui/Ticket";
import { CheckFirst } from "./checks/LorryChecks";
import type { Logbook } from "./outbox/Logbook";
import type { MergedJob } from "./outbox/merging";
import { isAhead, STEPS, type Step, stepsTaken, tapName } from "./steps";

// The next step's button appears under the same thumb, so a double tap must not take two.
const PAUSE_MS = 600;

interface Props {
  logbook: Logbook;
  job: MergedJob;
  next?: MergedJob;
  onStep: (step: Step) => Promise<void>;
  onTicket: () => void;
}

/** The one large button, within reach of a thumb. */
export function StepBar({ logbook, job, next, onStep, onTicket }: Props) {
  const [paused, setPaused] = useState(false);
  const once = (work: () => Promise<void>) => () => {
    setPaused(true);
    navigator.vibrate?.(30);
    return work().finally(() => setTimeout(() => setPaused(false), PAUSE_MS));
  };
  const taken = stepsTaken(job);
  const coming = isAhead(job) && !job.hold ? STEPS[taken] : undefined;
  const last = job.step;
  // An offer's accept closed the search. Only declining hands the job back.
  const binding = job.hired && last?.type === "accepted";
  const recorded = job.events.some(({ id, by_office }) => by_office && id === last?.id);
  const notYet = taken === 1 && job.day > today() && Date.parse(job.start) > now() + DAY_MS / 4;
  const proved = hasProof(job.ticket);
  return (
    <div class="step-bar">
      <div class="step-track" aria-hidden="true">
        {STEPS.map((step, place) => (
          <i key={step} class={place < taken ? "taken" : ""} />
        ))}
      </div>
      {last && (
        <div class="banner">
          <span role="status">
            <b>{`${tapName(last)} · ${timeText(last.at)}`}</b>
            <small class="muted">
              {job.waiting
                ? t("Saved, waiting to send")
                : recorded && !binding
                  ? t("Recorded by the office")
                  : t("The office has it")}
            </small>
          </span>
          {!binding && !recorded && (
            <Action look="quiet" disabled={paused} run={once(() => logbook.undo(job, last.id))}>
              <Icon name="undo" />
              {t("Undo")}
            </Action>
          )}
        </div>
      )}
      {job.hold && <p class="hold-line">{t("On hold. Wait for the office.")}</p>}
      <div class="columns">
        {coming && (
          <CheckFirst logbook={logbook} job={job}>
            <Action
              look={notYet ? "large" : "large primary"}
              disabled={paused}
              run={once(() => onStep(coming))}
            >
              {coming === "accepted" ? t("Accept") : statusName(coming)}
            </Action>
          </CheckFirst>
        )}
        {job.status === "done" && (
          <Action look={proved ? "large" : "large primary"} run={onTicket}>
            {proved ? t("Edit ticket") : t("Add ticket")}
          </Action>
        )}
        {!coming && !job.hold && next && (
          <Link href={`/jobs/${next.id}`} class={proved ? "button large primary" : "button large"}>
            {t("Next job")}
          </Link>
        )}
      </div>
    </div>
  );
}
