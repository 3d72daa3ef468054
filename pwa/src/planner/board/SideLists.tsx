import { useState } from "preact/hooks";
import { t } from "../../shared/language";
import { type Day, isOut, type Job } from "./day";
import type { Drag } from "./drag";
import { JobCard, type Show } from "./JobButton";
import { type Found, offTheFleet } from "./narrowing";

const MORE = 60;

interface Props {
  board: Day;
  drag: Drag;
  show: Show;
  /** How many cards a list starts with. */
  most: number;
}

/** What is on none of our lorries: the orders that nobody has, and those of subcontractors. */
export function SideLists({ found, ...props }: Props & { found: Found }) {
  const { uncovered, subcontracted } = offTheFleet(props.board, found.jobs);
  return (
    <>
      <Cards {...props} title={t("Uncovered")} jobs={uncovered} look="uncovered" />
      <Cards {...props} title={t("Subcontracted")} jobs={subcontracted} look="subcontracted" />
    </>
  );
}

/** It stays in sight however long the lists above it are. */
export function SendOutTarget({ drag }: { drag: Drag }) {
  if (!drag.job || isOut(drag.job)) return null;
  return (
    <p class={drag.over === "out" ? "send-out over" : "send-out"} data-target="out">
      {t("Drop here to send it out.")}
    </p>
  );
}

function Cards(props: Props & { title: string; jobs: Job[]; look: string }) {
  const { board, title, jobs, drag, show } = props;
  const [more, setMore] = useState(0);
  const most = props.most + more;
  if (!jobs.length) return null;
  return (
    <section class={`card side-list ${props.look}`} aria-label={title}>
      <h2 class="row apart">
        {title} <span class="badge tone-plain">{jobs.length}</span>
      </h2>
      {jobs.slice(0, most).map((job) => (
        <JobCard key={job.id} job={job} day={board.day} drag={drag} show={show} />
      ))}
      {jobs.length > most && (
        <button type="button" class="button quiet small" onClick={() => setMore(2 * more + MORE)}>
          {t("Show more")}
        </button>
      )}
    </section>
  );
}
