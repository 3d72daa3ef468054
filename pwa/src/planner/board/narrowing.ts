/** What is left of the board once a figure of the strip is pressed, or words are searched for. */

import { zoneText } from "../../shared/format";
import { searchKey } from "../../shared/searchKey";
import type { Day, Job, Lorry } from "./day";

export type Only = keyof Day["strip"];

export interface Narrowing {
  only?: Only;
  words: string;
}

export interface Found {
  narrowed: boolean;
  lorries: Lorry[];
  jobs: Set<Job>;
}

/** Last night's jobs that run into the day, and then its own. */
export const allJobs = (board: Day): Job[] => [...board.overnight, ...board.jobs];

function wordsOf(job: Job) {
  const zones = [job.pickup, job.dropoff];
  const places = [...zones, ...zones.map(zoneText), job.pickup_address, job.dropoff_address];
  return [job.ref, job.customer, job.driver, job.subcontractor, ...places];
}

export function narrow(board: Day, { only, words }: Narrowing): Found {
  const sought = words.split(/\s+/).map(searchKey).filter(Boolean);
  const every = allJobs(board);
  if (!only && !sought.length) {
    return { narrowed: false, lorries: board.lorries, jobs: new Set(every) };
  }
  const matches = (...texts: (string | null | undefined)[]) => {
    const keys = texts.map((text) => searchKey(text ?? ""));
    return sought.every((word) => keys.some((key) => key.includes(word)));
  };
  const ids = new Set(only && board.strip[only]);
  const plates = new Map(board.lorries.map(({ id, plate }) => [id, plate]));
  const isAmong = (job: Job) => !only || ids.has(only === "free" ? (job.lorry_id ?? 0) : job.id);
  const jobs = every.filter(
    (job) => isAmong(job) && matches(...wordsOf(job), plates.get(job.lorry_id ?? 0)),
  );
  const busy = new Set(jobs.map((job) => job.lorry_id));
  const isSought = ({ id, plate, driver }: Lorry) =>
    (!only || (only === "free" && ids.has(id))) && matches(plate, driver);
  const lorries = board.lorries.filter((lorry) => busy.has(lorry.id) || isSought(lorry));
  return { narrowed: true, lorries, jobs: new Set(jobs) };
}

/** An order that is only offered is still uncovered: nobody has said that they will do it. */
export function offTheFleet(board: Day, jobs: Iterable<Job>) {
  const ids = new Set(board.strip.uncovered);
  const listed = [...jobs];
  return {
    uncovered: listed.filter((job) => ids.has(job.id)),
    subcontracted: listed.filter((job) => job.subcontractor && !ids.has(job.id)),
  };
}
