import type { CSSProperties } from "preact";
import { routeText } from "../../shared/format";
import { t } from "../../shared/language";
import { spanText } from "../../shared/time";
import { Icon } from "../../shared/ui/Icon";
import { statusName, statusTone } from "../../shared/ui/Status";
import { Badge } from "../../shared/ui/Text";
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
    onClick: () => show(job.id),
    onPointerDown: (event: PointerEvent) => drag?.begin(job, event),
  };
}

const faultOf = (job: Job) => job.hold?.reason ?? job.fault;
const toneOf = (job: Job) => (job.hold ? "bad" : statusTone(job.status));

/** On hold, it still matters whether the lorry is out. */
function stateText(job: Job): string {
  if (!job.hold) return statusName(job.status);
  return isUnderWay(job) ? `${t("On hold")} · ${statusName(job.status)}` : t("On hold");
}

function Marks({ job }: { job: Job }) {
  const fault = faultOf(job);
  return (
    <>
      {(fault || job.delay_minutes) && <Icon name={fault ? "alert" : "clock"} />}
      {(job.pinned || job.kept_out) && <Icon name="pin" />}
    </>
  );
}

/** A narrow bar would cut off the end of a ref, which is all that tells a day's jobs apart. */
const withoutDay = (ref: string) => ref.replace(/^\d{6}-(?=\d{3,}$)/, "");

/** On the timeline. */
export function JobBar(props: Props & { place: CSSProperties }) {
  const { job } = props;
  const when = spanText(job.start, job.end);
  const more = [job.ref, when, routeText(job), job.pinned && t("Pinned"), faultOf(job)].filter(
    Boolean,
  );
  return (
    <button
      type="button"
      class={`job-bar tone-${toneOf(job)} ${faultOf(job) ? "at-fault" : ""}`}
      style={props.place}
      title={[job.customer, stateText(job), ...more].join("\n")}
      {...behaviour(props)}
    >
      <b>
        <Marks job={job} />
        {job.customer}
      </b>
      <span>
        {stateText(job)} · {withoutDay(job.ref)}
      </span>
      <span class="visually-hidden">{more.join(" · ")}</span>
    </button>
  );
}

/** In a list. */
export function JobCard(props: Props) {
  const { job } = props;
  // A stop's own row says why, once for all its jobs.
  const fault = job.hold?.stop_work ? null : faultOf(job);
  const remark = fault ?? job.subcontractor ?? job.out_reason;
  return (
    <button type="button" class={`job-card tone-${toneOf(job)}`} {...behaviour(props)}>
      <span class="row apart">
        <b>{spanText(job.start, job.end)}</b>
        <Badge tone={toneOf(job)}>{stateText(job)}</Badge>
      </span>
      <span>{job.customer}</span>
      <small class="muted">
        <Marks job={job} /> {job.ref} · {craneText(job.moment)}
      </small>
      <small class="muted">{routeText(job)}</small>
      {remark && <small class={fault ? "fault" : ""}>{remark}</small>}
    </button>
  );
}
