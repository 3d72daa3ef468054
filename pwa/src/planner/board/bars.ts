/** Where a lorry's jobs are drawn, once the day has begun to slip. */

import type { Job } from "./day";

export interface Bar {
  job: Job;
  start: number;
  end: number;
}

/**
 * A bar runs from its booked start to its expected finish. It gives way to the bar before it, but
 * never past its own expected start. The jobs come in the order of their starts.
 */
export function barsOf(jobs: Job[]): Bar[] {
  let busyUntil = 0;
  return jobs.map((job) => {
    const latest = Date.parse(job.expected_start ?? job.start);
    const start = Math.min(latest, Math.max(Date.parse(job.start), busyUntil));
    const end = Date.parse(job.expected_end ?? job.end);
    busyUntil = end;
    return { job, start, end };
  });
}
