import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { t } from "../shared/language";
import { timeText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Icon } from "../shared/ui/Icon";
import { hasProof, Ticket } from "../shared/ui/Ticket";
import { HoldWarning } from "./HoldWarning";
import { JobCard } from "./JobCard";
import { News } from "./News";
import type { Logbook } from "./outbox/Logbook";
import type { MergedJob } from "./outbox/merging";
import { PastStepDialog } from "./PastStepDialog";
import { DeclineDialog, ProblemDialog } from "./Reporting";
import { StepBar } from "./StepBar";
import { isAhead, openProblems, type Step, stepsTaken, tapName } from "./steps";
import { hasUnsavedTicket, TicketDialog } from "./ticket/TicketDialog";
import { takeStepAsking } from "./timing/takeStepAsking";
import "./driver.css";

interface Props {
  logbook: Logbook;
  job: MergedJob;
  next?: MergedJob;
  onTouch?: () => void;
}

/** One job, with all that its holder can do about it. */
export function JobPanel({ logbook, job, next, onTouch }: Props) {
  const [dialog, setDialog] = useState<"decline" | "problem" | "record" | "ticket" | undefined>(
    () => (hasUnsavedTicket(job) ? "ticket" : undefined),
  );
  const shared = { logbook, job, onClose: () => setDialog(undefined) };
  const opener = (name: typeof dialog) => () => {
    onTouch?.();
    setDialog(name);
  };
  const step = async (type: Step) => {
    onTouch?.();
    const taken = await takeStepAsking(logbook, job, type);
    if (taken === "accepted") await logbook.markSeen(job);
    if (taken === "done") setDialog("ticket");
  };
  const taken = stepsTaken(job);
  return (
    <>
      {job.hold && <HoldWarning jobs={[job]} />}
      <News logbook={logbook} job={job} />
      {openProblems(job).map((tap) => (
        <div key={tap.id} class="notice banner tone-info">
          <span>
            <b>{`${tapName(tap)} · ${timeText(tap.at)}`}</b>
            <small>{tap.reason}</small>
          </span>
          <Action run={() => logbook.undo(job, tap.id)}>{t("Take back")}</Action>
        </div>
      ))}
      {job.hired && job.held && !job.plate && !job.hold && (
        <Link href="/offers" class="button primary">
          {t("Name the lorry and driver")}
        </Link>
      )}
      {hasProof(job.ticket) && (
        <section class="card stack">
          <h2>{t("Job ticket")}</h2>
          {/* The signer still holds the phone when this appears. */}
          <Ticket ticket={{ ...job.ticket, note: null }} />
        </section>
      )}
      <JobCard logbook={logbook} job={job} />
      {job.held && isAhead(job) && (
        <div class="row other-actions">
          <Action run={opener("problem")}>
            <Icon name="alert" />
            {t("Report a problem")}
          </Action>
          {taken < 2 ? (
            <Action look="danger" run={opener("decline")}>
              {t("Decline")}
            </Action>
          ) : (
            <Action run={opener("ticket")}>
              <Icon name="camera" />
              {t("Job ticket")}
            </Action>
          )}
          {job.hold && (
            <Action look="quiet" run={opener("record")}>
              {t("Record what already happened")}
            </Action>
          )}
        </div>
      )}
      {job.held && (
        <StepBar
          logbook={logbook}
          job={job}
          next={next}
          onStep={step}
          onTicket={opener("ticket")}
        />
      )}
      {dialog === "decline" && <DeclineDialog {...shared} />}
      {dialog === "problem" && <ProblemDialog {...shared} />}
      {dialog === "record" && job.hold && <PastStepDialog {...shared} onStep={step} />}
      {dialog === "ticket" && <TicketDialog {...shared} />}
    </>
  );
}
