import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { t } from "../../shared/language";
import { TimeOff } from "./DayList";
import { type Day, isOut, isWaiting, type Job } from "./day";
import type { Drag } from "./drag";
import { JobCard, type Show } from "./JobButton";
import { craneText } from "./words";

const CARDS_AT_A_TIME = 60;

interface Props {
  board: Day;
  drag: Drag;
  show: Show;
}

/** What is not on the timeline: orders not yet placed, those that went out, and free lorries. */
export function SideLists(props: Props & { children: ComponentChildren }) {
  const { board, drag } = props;
  const waiting = board.jobs.filter(isWaiting);
  const untakenFirst = (a: Job, b: Job) => Number(!b.subcontractor) - Number(!a.subcontractor);
  const out = board.jobs.filter(isOut).sort(untakenFirst);
  const busy = new Set(board.jobs.map((job) => job.lorry_id));
  const free = board.lorries.filter((lorry) => !busy.has(lorry.id));
  return (
    <div class="board-side">
      {props.children}
      {waiting.length > 0 && (
        <Group title={t("Not placed")} count={waiting.length} look="waiting">
          <Cards {...props} jobs={waiting} />
        </Group>
      )}
      <Group
        title={t("Subcontracted")}
        count={out.length}
        look={drag.over === "out" ? "over" : ""}
        target="out"
      >
        <Cards {...props} jobs={out} />
        {drag.job && !isOut(drag.job) && (
          <small class="muted">{t("Drop here to send it out.")}</small>
        )}
      </Group>
      <Group title={t("Free lorries")} count={free.length}>
        {free.map((lorry) => (
          <div key={lorry.id} class="free-lorry" data-target={lorry.id}>
            <span>
              <b>{lorry.plate}</b> <small class="muted">{craneText(lorry.ton_metres)}</small>
            </span>
            <small class="muted">{lorry.driver}</small>
            <TimeOff lorry={lorry} day={board.day} />
          </div>
        ))}
      </Group>
    </div>
  );
}

function Group(props: {
  title: string;
  count: number;
  look?: string;
  target?: string;
  children: ComponentChildren;
}) {
  return (
    <section
      class={`card stack tight ${props.look ?? ""}`}
      aria-label={props.title}
      data-target={props.target}
    >
      <h2 class="row apart">
        {props.title} <span class="badge tone-plain">{props.count}</span>
      </h2>
      {props.children}
    </section>
  );
}

function Cards({ jobs, drag, show }: Props & { jobs: Job[] }) {
  const [most, setMost] = useState(CARDS_AT_A_TIME);
  return (
    <>
      {jobs.slice(0, most).map((job) => (
        <JobCard key={job.id} job={job} drag={drag} show={show} />
      ))}
      {jobs.length > most && (
        <button type="button" class="button quiet small" onClick={() => setMost(2 * most)}>
          {t("Show more")}
        </button>
      )}
    </>
  );
}
