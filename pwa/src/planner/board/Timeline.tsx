import "./timeline.css";
import { useEffect, useMemo, useState } from "preact/hooks";
import { t } from "../../shared/language";
import { instantAt, MINUTE_MS, now, spanText, timeText } from "../../shared/time";
import { type Day, type Job, jobsByLorry, type Lorry } from "./day";
import type { Drag } from "./drag";
import { JobBar, type Show } from "./JobButton";
import { craneText, satisfactionLook } from "./words";

const HOUR_MS = 60 * MINUTE_MS;
// A job of several days is cut off here, so that it does not squeeze all the others.
const LAST_HOUR = 32;
const MOST_HOUR_MARKS = 18;
// About how much of the track a time such as 10:00 takes up.
const LABEL_PERCENT = 5.2;

/** The hours that are drawn: the working day, stretched to hold every job. */
class Scale {
  readonly first: number;
  readonly hours: number;

  constructor({ day, jobs, lorries }: Day) {
    const midnight = Date.parse(instantAt(day));
    const hour = (time: string) => (Date.parse(time) - midnight) / HOUR_MS;
    const overnight = lorries
      .flatMap(({ carried }) => carried)
      .filter((job) => hour(job.start) < 0);
    const from = Math.min(
      7,
      ...jobs.map((job) => hour(job.start)),
      ...overnight.map((job) => hour(job.end) - 1),
    );
    const to = Math.min(LAST_HOUR, Math.max(19, ...jobs.map((job) => hour(job.end))));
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

  shows({ start, end }: { start: string; end: string }): boolean {
    return this.percent(end) > this.percent(start);
  }
}

export function Timeline({ board, drag, show }: { board: Day; drag: Drag; show: Show }) {
  const scale = useMemo(() => new Scale(board), [board]);
  const jobs = useMemo(() => jobsByLorry(board.jobs), [board]);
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
  return (
    <div
      class={drag.job ? "timeline dragging" : "timeline"}
      style={{ "--hours": scale.hours, "--now": `${nowAt}%` }}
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
        {board.lorries.map((lorry) => (
          <Row key={lorry.id} {...{ lorry, scale, drag, show }} jobs={jobs.get(lorry.id) ?? []} />
        ))}
      </ul>
    </div>
  );
}

function Row(props: { lorry: Lorry; jobs: Job[]; scale: Scale; drag: Drag; show: Show }) {
  const { lorry, jobs, scale, drag, show } = props;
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
        <span>
          <b>{lorry.plate}</b> <small class="muted">{craneText(lorry.ton_metres)}</small>
        </span>
        <small class="muted">{lorry.driver ?? t("No driver")}</small>
      </div>
      <div class="timeline-track">
        {lorry.time_off.map((span) => block("time-off", span))}
        {lorry.carried.map((span) => block("carried", span))}
        {jobs.map((job) =>
          job.travel_minutes ? <Drive key={job.id} job={job} scale={scale} /> : null,
        )}
        {jobs.map((job) => (
          <JobBar key={job.id} job={job} place={scale.place(job)} drag={drag} show={show} />
        ))}
        {drag.job && drag.job.lorry_id !== lorry.id && <Landing {...props} job={drag.job} />}
      </div>
    </li>
  );
}

function Drive({ job, scale }: { job: Job; scale: Scale }) {
  const minutes = job.travel_minutes ?? 0;
  const start = Date.parse(job.start) - minutes * MINUTE_MS;
  return (
    <span
      class="timeline-drive"
      style={scale.place({ start, end: job.start })}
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
