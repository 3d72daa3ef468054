import type { MergedJob } from "./outbox/merging";

export const isUnacknowledged = ({ hold }: MergedJob) => hold?.acknowledged === false;

/** "Stop lifting" before "Do not start", and under each a cause once, with the jobs it stops. */
export function warningsOf(jobs: MergedJob[]) {
  return [true, false].flatMap((lifting) => {
    const own = jobs.filter((job) => job.hold && (job.step?.type === "on_site") === lifting);
    const causes = [...new Set(own.map(({ hold }) => hold?.reason))].map((reason) => ({
      reason,
      stopped: own.filter(({ hold }) => hold?.reason === reason),
    }));
    return own.length ? { lifting, causes } : [];
  });
}
