import type { CSSProperties } from "preact";
import { routeText } from "../../shared/format";
import { t } from "../../shared/language";
import { spanText } from "../../shared/time";
import { Icon } from "../../shared/ui/Icon";
import { StatusBadge, statusName, statusTone } from "../../shared/ui/Status";
import type { Job } from "./day";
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

function Marks({ job }: { job: Job }) {
  return (
    <>
      {(job.fault || job.delay_minutes) && <Icon name={job.fault ? "alert" : "clock"} />}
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
  const more = [job.ref, when, routeText(job), job.pinned && t("Pinned"), job.fault].filter(
    Boolean,
  );
  return (
    <button
      type="button"
      class={`job-bar tone-${statusTone(job.status)} ${job.fault ? "at-fault" : ""}`}
      style={props.place}
      title={[job.customer, statusName(job.status), ...more].join("\n")}
      {...behaviour(props)}
    >
      <b>
        <Marks job={job} />
        {job.customer}
      </b>
      <span>
        {statusName(job.status)} · {withoutDay(job.ref)}
      </span>
      <span class="visually-hidden">{more.join(" · ")}</span>
    </button>
  );
}

/** In a list. */
export function JobCard(props: Props) {
  const { job } = props;
  const remark = job.fault ?? job.subcontractor ?? job.out_reason;
  return (
    <button type="button" class={`job-card tone-${statusTone(job.status)}`} {...behaviour(props)}>
      <span class="row apart">
        <b>{spanText(job.start, job.end)}</b>
        <StatusBadge status={job.status} />
      </span>
      <span>{job.customer}</span>
      <small class="muted">
        <Marks job={job} /> {job.ref} · {craneText(job.moment)}
      </small>
      <small class="muted">{routeText(job)}</small>
      {remark && <small class={job.fault ? "fault" : ""}>{remark}</small>}
    </button>
  );
}
