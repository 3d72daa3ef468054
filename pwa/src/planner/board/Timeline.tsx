import "./timeline.css";
import { useEffect, useMemo, useState } from "preact/hooks";
import { t } from "../../shared/language";
import { instantAt, MINUTE_MS, now, spanText, timeText } from "../../shared/time";
import { type Bar, barsOf } from "./bars";
import { carriedApartFrom, type Day, type Job, jobsByLorry, type Lorry } from "./day";
import type { Drag } from "./drag";
import { JobBar, type Show } from "./JobButton";
import { allJobs, type Found } from "./narrowing";
import { craneText, satisfactionLook } from "./words";

const HOUR_MS = 60 * MINUTE_MS;
// A job of several days is cut off here, so that it does not squeeze all the others.
const LAST_HOUR = 32;
const HOURS_OF_LAST_NIGHT = 3;
const MOST_HOUR_MARKS = 14;
const MOST_TALL_ROWS = 17;
// About how much of the track a time such as 10:00 takes up.
const LABEL_PERCENT = 5.8;

/** The hours that are drawn: the working day, stretched to hold every job. */
class Scale {
  readonly first: number;
  readonly hours: number;

  constructor({ day, jobs, overnight }: Day) {
    const midnight = Date.parse(instantAt(day));
    const hour = (time: string) => (Date.parse(time) - midnight) / HOUR_MS;
    const end = (job: Job) => hour(job.expected_end ?? job.end);
    const drawn = (some: Job[]) => some.filter((job) => job.lorry_id);
    const from = Math.min(
      7,
      ...jobs.map((job) => hour(job.start)),
      ...drawn(overnight).map((job) => end(job) - HOURS_OF_LAST_NIGHT),
    );
    const to = Math.min(LAST_HOUR, Math.max(19, ...jobs.map(end), ...drawn(overnight).map(end)));
    const firstHour = Math.max(0, Math.floor(from));
    this.first = midnight + firstHour * HOUR_MS;
    this.hours = Math.ceil(to) - firstHour;
  }

  percent(time: string | number): number {
    const hours = (new Date(time).getTime() - this.first) / HOUR_MS;
    return Math.min(100, Math.max(0, (100 * hours) / this.hours));
  }

  place({ start, end }: { start: string | number; end: string | number }) {
    const left = this.percent(start);
    return { left: `${left}%`, width: `${this.percent(end) - left}%` };
  }

  /** What runs past the booked end is hatched. */
  placeBar({ job, start, end }: Bar) {
    if (!job.expected_end) return this.place({ start, end });
    const [from, to] = [this.percent(start), this.percent(end)];
    const booked = Math.max(0, this.percent(job.end) - from) / (to - from || 1);
    return { ...this.place({ start, end }), "--booked": `${100 * booked}%` };
  }

  shows({ start, end }: { start: string; end: string }): boolean {
    return this.percent(end) > this.percent(start);
  }
}

interface Props {
  found: Found;
  drag: Drag;
  show: Show;
}

export function Timeline({ board, found, drag, show }: Props & { board: Day }) {
  const scale = useMemo(() => new Scale(board), [board]);
  const jobs = useMemo(() => jobsByLorry(allJobs(board)), [board]);
  // Any lorry may take a dragged job, whatever was searched for.
  const lorries = drag.job ? board.lorries : found.lorries;
  const time = useNow();
  const every = scale.hours > MOST_HOUR_MARKS ? 2 : 1;
  const marks = Array.from(
    { length: Math.ceil(scale.hours / every) },
    (_, n) => scale.first + n * every * HOUR_MS,
  );
  const nowAt = scale.percent(time);
  const showsNow = nowAt > 0 && nowAt < 100;
  const isClearOfNow = (mark: number) =>
    !showsNow || Math.abs(scale.percent(mark) + LABEL_PERCENT / 2 - nowAt) > LABEL_PERCENT;
  if (!lorries.length) return null;
  return (
    <div
      class={drag.job ? "timeline dragging" : "timeline"}
      style={{ "--hours": scale.hours, "--now": `${nowAt}%`, "--rows": lorries.length }}
      data-dense={lorries.length > MOST_TALL_ROWS || undefined}
      data-shows-now={showsNow || undefined}
    >
      <div class="timeline-row timeline-hours" aria-hidden="true">
        <span />
        <div class="timeline-track">
          {marks.filter(isClearOfNow).map((mark) => (
            <span key={mark} style={{ left: `${scale.percent(mark)}%` }}>
              {timeText(mark)}
            </span>
          ))}
          {showsNow && (
            <b class="timeline-now" style={{ left: `${nowAt}%` }}>
              {timeText(time)}
            </b>
          )}
        </div>
      </div>
      <ul>
        {lorries.map((lorry) => (
          <Row
            key={lorry.id}
            {...{ lorry, scale, found, drag, show }}
            jobs={jobs.get(lorry.id) ?? []}
          />
        ))}
      </ul>
    </div>
  );
}

function Row(props: Props & { lorry: Lorry; jobs: Job[]; scale: Scale }) {
  const { lorry, jobs, scale, found, drag, show } = props;
  const bars = barsOf(jobs);
  const block = (kind: string, span: Lorry["time_off"][number]) =>
    scale.shows(span) && (
      <span
        key={span.start + span.label}
        class={`timeline-block ${kind}`}
        style={scale.place(span)}
        title={`${span.label} ${spanText(span.start, span.end)}`}
      >
        {span.label}
      </span>
    );
  return (
    <li
      class={drag.over === lorry.id ? "timeline-row over" : "timeline-row"}
      data-target={lorry.id}
      data-lorry={lorry.plate}
    >
      <div class="timeline-lorry">
        <b>{lorry.plate}</b>
        <small class="muted">{craneText(lorry.ton_metres)}</small>
        <small title={lorry.driver ?? undefined}>{lorry.driver ?? t("No driver")}</small>
      </div>
      <div class="timeline-track">
        {lorry.time_off.map((span) => block("time-off", span))}
        {carriedApartFrom(lorry, jobs).map((span) => block("carried", span))}
        {bars.map((bar) =>
          bar.job.travel_minutes ? <Drive key={bar.job.id} bar={bar} scale={scale} /> : null,
        )}
        {bars.map((bar) => (
          <JobBar
            key={bar.job.id}
            job={bar.job}
            place={scale.placeBar(bar)}
            found={found.jobs.has(bar.job)}
            drag={drag}
            show={show}
          />
        ))}
        {drag.job && drag.job.lorry_id !== lorry.id && <Landing {...props} job={drag.job} />}
      </div>
    </li>
  );
}

function Drive({ bar, scale }: { bar: Bar; scale: Scale }) {
  const minutes = bar.job.travel_minutes ?? 0;
  const start = bar.start - minutes * MINUTE_MS;
  return (
    <span
      class="timeline-drive"
      style={scale.place({ start, end: bar.start })}
      title={t("{minutes} min drive", { minutes })}
    />
  );
}

/** Where the dragged job would land, and whether it may. */
function Landing(props: { job: Job; lorry: Lorry; scale: Scale; drag: Drag }) {
  const { job, lorry, scale, drag } = props;
  const choice = drag.choices?.get(lorry.id);
  if (!choice && drag.over !== lorry.id) return null;
  // Most lorries cannot take it, so those stay quiet until the pointer is on them.
  const refusal = choice && drag.over === lorry.id ? "bad" : "plain";
  const tone = choice?.free ? "good" : choice?.waivable ? "warn" : refusal;
  const words = choice?.satisfaction
    ? t("Free · {satisfaction}", { satisfaction: satisfactionLook(choice.satisfaction)[1] })
    : choice?.reasons[0];
  const { left, width } = scale.place(job);
  // Long words spill towards the side that has room.
  const side =
    scale.percent(job.start) > 40 ? { right: `${100 - scale.percent(job.end)}%` } : { left };
  return (
    <span class={`timeline-landing tone-${tone}`} style={{ ...side, minWidth: width }}>
      <span>{words}</span>
    </span>
  );
}

function useNow(): number {
  const [time, setTime] = useState(now);
  useEffect(() => {
    const timer = setInterval(() => setTime(now()), MINUTE_MS / 2);
    return () => clearInterval(timer);
  }, []);
  return time;
}
