import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { routeText } from "../shared/format";
import { t } from "../shared/language";
import { nearDayText, timeText } from "../shared/time";
import { Icon } from "../shared/ui/Icon";
import { CallOffice } from "./Call";
import { warningsOf } from "./holds";
import type { MergedJob } from "./outbox/merging";
import "./hold.css";

interface Props {
  jobs: MergedJob[];
  /** Names each job, for a place where its card is not in sight. */
  naming?: boolean;
  children?: ComponentChildren;
}

/** What not to do, why, and whom to ring. */
export function HoldWarning({ jobs, naming, children }: Props) {
  const warning = useRef<HTMLElement>(null);
  const state = jobs.map(({ status, hold }) => `${status} ${hold?.acknowledged}`).join();
  // On a small phone, the last tap may have left the page scrolled past it.
  useEffect(() => {
    if (!naming) warning.current?.scrollIntoView({ block: "nearest" });
  }, [state, naming]);
  return (
    <section ref={warning} class="hold-warning" role="alert">
      {warningsOf(jobs).map(({ lifting, causes }) => (
        <div key={lifting} class="stack tight">
          <h2>
            <Icon name="alert" />
            {lifting ? t("Stop lifting") : t("Do not start")}
          </h2>
          {lifting && <strong>{t("Make the load safe first.")}</strong>}
          {causes.map(({ reason, stopped }) => (
            <div key={reason}>
              <p class="lines">{reason}</p>
              {naming && <ul>{stopped.map(jobLine)}</ul>}
            </div>
          ))}
        </div>
      ))}
      <div class="hold-actions stack tight">
        <CallOffice />
        {children}
      </div>
    </section>
  );
}

function jobLine(job: MergedJob) {
  return (
    <li key={job.id}>
      <b>{`${nearDayText(job.day)} ${timeText(job.start)} · ${job.ref}`}</b>
      {routeText(job)}
    </li>
  );
}
