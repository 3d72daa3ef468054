import { t } from "../../shared/language";
import { addDays, instantAt, spanText, today } from "../../shared/time";
import { Badge } from "../../shared/ui/Text";
import { carriedApartFrom, type Day, type Job, jobsByLorry, type Lorry } from "./day";
import type { Drag } from "./drag";
import { JobCard, type Show } from "./JobButton";
import type { Found } from "./narrowing";
import { craneText } from "./words";

/** Each lorry with its jobs. Those with work still to do come first, and those with none last. */
export function DayList(props: { board: Day; found: Found; drag: Drag; show: Show }) {
  const { board, found, drag, show } = props;
  const byLorry = jobsByLorry([...found.jobs]);
  const jobsOf = (lorry: Lorry) => byLorry.get(lorry.id) ?? [];
  const rank = (jobs: Job[]) => (jobs.some((job) => job.status !== "done") ? 0 : jobs[0] ? 1 : 2);
  const lorries = [...found.lorries].sort((a, b) => rank(jobsOf(a)) - rank(jobsOf(b)));
  const free = new Set(board.strip.free);
  if (!lorries.length) return null;
  return (
    <ul class="day-list">
      {lorries.map((lorry) => (
        <li
          key={lorry.id}
          class={drag.over === lorry.id ? "card over" : "card"}
          data-lorry={lorry.plate}
          data-target={lorry.id}
        >
          <div class="row">
            <b>{lorry.plate}</b>
            <small class="muted">
              {craneText(lorry.ton_metres)} · {lorry.driver ?? t("No driver")}
            </small>
            {free.has(lorry.id) && (
              <Badge tone="good">{board.day === today() ? t("Free now") : t("Free")}</Badge>
            )}
            <TimeOff lorry={lorry} day={board.day} overnight={board.overnight} />
          </div>
          {jobsOf(lorry).map((job) => (
            <JobCard key={job.id} job={job} day={board.day} drag={drag} show={show} />
          ))}
        </li>
      ))}
    </ul>
  );
}

function TimeOff({ lorry, day, overnight }: { lorry: Lorry; day: string; overnight: Job[] }) {
  if (!lorry.time_off.length && !lorry.carried.length) return null;
  const first = Date.parse(instantAt(day));
  const last = Date.parse(instantAt(addDays(day, 1)));
  const badges = [
    ...lorry.time_off,
    ...carriedApartFrom(lorry, overnight).filter((job) => Date.parse(job.start) < first),
  ]
    .map(({ label, start, end }) => ({ label, start: Date.parse(start), end: Date.parse(end) }))
    .filter(({ start }) => start < last)
    .map(({ label, start, end }) =>
      start <= first && end >= last
        ? label
        : `${label} ${spanText(Math.max(start, first), Math.min(end, last - 1))}`,
    );
  return badges.length ? (
    <span class="row">
      {badges.map((text) => (
        <Badge key={text} tone="warn">
          {text}
        </Badge>
      ))}
    </span>
  ) : null;
}
