import { useEffect, useRef } from "preact/hooks";
import { Link } from "wouter-preact";
import { routeText } from "../shared/format";
import { t } from "../shared/language";
import { dayText, nearDayText, timeText } from "../shared/time";
import { StatusBadge } from "../shared/ui/Status";
import type { MergedJob } from "./outbox/merging";

/** Today's jobs and the coming ones, side by side. */
export function JobStrip({ jobs, shown }: { jobs: MergedJob[]; shown?: MergedJob }) {
  const strip = useRef<HTMLElement>(null);
  useEffect(() => {
    const chosen = strip.current?.querySelector<HTMLElement>("[aria-current]");
    strip.current?.scrollTo({ left: (chosen?.offsetLeft ?? 0) - (chosen?.offsetWidth ?? 0) });
  }, [shown?.id]);
  // A subcontractor can have several jobs at one time.
  const overlapping = new Set(jobs.map(({ start }) => start)).size < jobs.length;
  return (
    <nav ref={strip} class="job-strip" aria-label={t("Jobs")}>
      {jobs.map((job) => (
        <Link
          key={job.id}
          href={`/jobs/${job.id}`}
          class="card"
          aria-current={job === shown ? "page" : undefined}
        >
          <span>
            <small class="muted">{nearDayText(job.day)}</small> <b>{timeText(job.start)}</b>
          </span>
          {overlapping && <small class="muted">{job.ref}</small>}
          <StatusBadge status={job.status} hold={job.hold} />
        </Link>
      ))}
    </nav>
  );
}

export function EarlierJobs({ jobs }: { jobs: MergedJob[] }) {
  if (!jobs.length) return null;
  return (
    <details>
      <summary>{t("Earlier jobs")}</summary>
      <div class="stack tight">
        {[...jobs].reverse().map((job) => (
          <Link key={job.id} href={`/jobs/${job.id}`} class="card earlier-job">
            <span>
              <b>{`${dayText(job.day)} ${timeText(job.start)}`}</b>
              <br />
              {routeText(job)}
            </span>
            <StatusBadge status={job.status} hold={job.hold} />
          </Link>
        ))}
      </div>
    </details>
  );
}
