import type { CSSProperties } from "preact";
import { routeText, zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, spanText, timeText } from "../../shared/time";
import { Icon } from "../../shared/ui/Icon";
import { statusName, statusTone } from "../../shared/ui/Status";
import { Badge, type Tone } from "../../shared/ui/Text";
import { isUnderWay, type Job } from "./day";
import type { Drag } from "./drag";
import { craneText } from "./words";

export type Show = (orderId?: number, day?: string) => void;

interface Props {
  job: Job;
  show: Show;
  drag?: Drag;
}

function behaviour({ job, show, drag }: Props) {
  return {
    "data-job": job.ref,
    "data-lifted": drag?.job?.id === job.id || undefined,
    onClick: () => show(job.id, job.day),
    onPointerDown: (event: PointerEvent) => drag?.begin(job, event),
  };
}

const LATENESS = {
  late: ["bad", () => t("Late")],
  overrun: ["warn", () => t("Running over")],
  "knock-on": ["bad", () => t("Will be late")],
} satisfies Record<NonNullable<Job["lateness"]>, [Tone, () => string]>;

const faultOf = (job: Job) => job.hold?.reason ?? job.fault;
/** A Done is heard before the day is fetched again, and a hold matters more than the clock. */
const latenessOf = (job: Job) => (job.hold || job.status === "done" ? null : job.lateness);

function lookOf(job: Job): [Tone, string] {
  const status = statusName(job.status);
  // On hold, it still matters whether the lorry is out.
  if (job.hold) return ["bad", isUnderWay(job) ? `${t("On hold")} · ${status}` : t("On hold")];
  const lateness = latenessOf(job);
  if (!lateness) return [statusTone(job.status), status];
  const [tone, name] = LATENESS[lateness];
  return [tone, name()];
}

/** Where the word for its lateness has taken the place of its step. */
function slipText(job: Job): string | null {
  if (!latenessOf(job)) return null;
  const time = job.expected_end && timeText(job.expected_end);
  const finish = time && t("Expected to finish at {time}", { time });
  return [statusName(job.status), finish].filter(Boolean).join(" · ");
}

function Marks({ job }: { job: Job }) {
  const fault = faultOf(job);
  return (
    <>
      {(fault || Boolean(job.delay_minutes)) && <Icon name={fault ? "alert" : "clock"} />}
      {(job.pinned || job.kept_out) && <Icon name="pin" />}
    </>
  );
}

/** On the timeline. One that a search or the strip has left out is only an outline. */
export function JobBar(props: Props & { place: CSSProperties; found: boolean }) {
  const { job } = props;
  const [tone, state] = lookOf(job);
  const when = spanText(job.start, job.end);
  const notes = [slipText(job), job.pinned && t("Pinned"), faultOf(job)];
  const more = [job.ref, when, routeText(job), ...notes].filter(Boolean);
  return (
    <button
      type="button"
      class={`job-bar tone-${tone} ${faultOf(job) ? "at-fault" : ""} ${props.found ? "" : "aside"}`}
      style={props.place}
      title={[job.customer, state, ...more].join("\n")}
      data-lateness={latenessOf(job)}
      {...behaviour(props)}
    >
      <span class="job-bar-head">
        <b>
          {zoneText(job.dropoff)}
          <Marks job={job} />
        </b>{" "}
        <span>{state}</span>
      </span>{" "}
      <small>{job.customer}</small>
      <span class="visually-hidden">{more.join(" · ")}</span>
    </button>
  );
}

/** In a list of the jobs of `day`. */
export function JobCard(props: Props & { day: string }) {
  const { job } = props;
  const [tone, state] = lookOf(job);
  // A stop's own row says why, once for all its jobs.
  const fault = (job.hold?.stop_work ? null : faultOf(job)) ?? slipText(job);
  const remarks = [craneText(job.moment), job.subcontractor ?? job.out_reason];
  return (
    <button
      type="button"
      class={`board-card tone-${tone}`}
      title={routeText(job)}
      data-lateness={latenessOf(job)}
      {...behaviour(props)}
    >
      <span>
        <b>
          {job.day !== props.day && `${dayText(job.day)} `}
          {spanText(job.start, job.end)}
        </b>{" "}
        {zoneText(job.dropoff)}
      </span>
      <Badge tone={tone}>{state}</Badge>
      <small class="muted">{job.customer}</small>
      <small class="muted">
        <Marks job={job} /> {job.ref}
      </small>
      {!job.lorry_id && <small>{remarks.filter(Boolean).join(" · ")}</small>}
      {fault && <small class="fault">{fault}</small>}
    </button>
  );
}
