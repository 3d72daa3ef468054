import { t } from "../../shared/language";
import { addDays, instantAt, spanText } from "../../shared/time";
import { Badge } from "../../shared/ui/Text";
import { type Day, jobsByLorry, type Lorry } from "./day";
import { JobCard, type Show } from "./JobButton";
import { craneText } from "./words";

/** The lorries that have work, each with its jobs. */
export function DayList({ board, show }: { board: Day; show: Show }) {
  const jobs = jobsByLorry(board.jobs);
  return (
    <ul class="day-list">
      {board.lorries
        .filter((lorry) => jobs.has(lorry.id))
        .map((lorry) => (
          <li key={lorry.id} class="card stack tight" data-lorry={lorry.plate}>
            <div class="row apart">
              <span>
                <b>{lorry.plate}</b> <small class="muted">{craneText(lorry.ton_metres)}</small>
              </span>
              <span class="muted">{lorry.driver ?? t("No driver")}</span>
            </div>
            <TimeOff lorry={lorry} day={board.day} />
            {jobs.get(lorry.id)?.map((job, index) => (
              <div key={job.id} class="stack tight">
                {index > 0 && (
                  <small class="muted">
                    {t("{minutes} min drive", { minutes: job.travel_minutes ?? 0 })}
                  </small>
                )}
                <JobCard job={job} show={show} />
              </div>
            ))}
          </li>
        ))}
    </ul>
  );
}

export function TimeOff({ lorry, day }: { lorry: Lorry; day: string }) {
  if (!lorry.time_off.length && !lorry.carried.length) return null;
  const first = Date.parse(instantAt(day));
  const last = Date.parse(instantAt(addDays(day, 1)));
  const badges = [
    ...lorry.time_off,
    ...lorry.carried.filter((job) => Date.parse(job.start) < first),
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
