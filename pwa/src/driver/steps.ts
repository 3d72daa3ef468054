import { t } from "../shared/language";
import { now } from "../shared/time";
import { statusName } from "../shared/ui/Status";
import type { Logbook } from "./outbox/Logbook";
import type { MergedJob, Tap } from "./outbox/merging";

export const STEPS = ["accepted", "en_route", "on_site", "done"] as const;
/** Reaching the delivery is optional, and has no status. */
export type Step = (typeof STEPS)[number] | "at_delivery";

export const isAhead = ({ status }: MergedJob) => status !== "done" && status !== "declined";
export const isUnanswered = ({ step }: MergedJob) => !step;
export const stepsTaken = ({ status }: MergedJob) =>
  (STEPS as readonly string[]).indexOf(status) + 1;

export const isUnderWay = ({ status }: MergedJob) => status === "en_route" || status === "on_site";

export function needsSignature({ status, ticket }: MergedJob): boolean {
  const signed = ticket.signature || ticket.signature_removed;
  return status === "done" && (!signed || Boolean(ticket.changed_after_signing));
}

/** The tap that Undo takes back. */
export function lastTap({ status, step, taps, ticket }: MergedJob): Tap | undefined {
  const delivering = status === "on_site" && ticket.at_delivery_at;
  return delivering ? taps.filter(({ type }) => type === "at_delivery").at(-1) : step;
}

/** What the large button does. A status would read as though it were so already. */
export function actionName(step: Step, job: MergedJob): string {
  return {
    accepted: t("Accept"),
    en_route: t("Set off"),
    on_site: job.lift_only ? t("Arrive on site") : t("Arrive at pickup"),
    at_delivery: t("Arrive at delivery"),
    done: t("Finish the job"),
  }[step];
}

export async function takeStep(
  logbook: Logbook,
  job: MergedJob,
  tap: Pick<Tap, "type" | "reason">,
  /** When it happened, if its holder was asked. */
  given?: number,
): Promise<void> {
  if (given)
    return logbook.report(job, { ...tap, tapped_at: new Date(now()).toISOString() }, given);
  // The later answer stands, so this one must be later even if the clock has been put back.
  const overrules = tap.type === "declined" && job.step;
  await logbook.report(job, tap, Math.max(now(), overrules ? Date.parse(overrules.at) + 1 : 0));
}

/** Only the latest delay stands, and arriving ends it. */
export function openProblems(job: MergedJob): Tap[] {
  const latest = job.taps.filter(({ type }) => type === "delay" || type === "on_site").at(-1);
  const isOpen = (tap: Tap) =>
    tap.type === "delay" ? tap === latest : tap.type === "breakdown" || tap.type === "site_problem";
  return job.status === "done" ? [] : job.taps.filter(isOpen);
}

export function tapName({ type, minutes }: Tap): string {
  switch (type) {
    case "undo":
      return t("Undo");
    case "ticket":
      return t("Job ticket");
    case "delay":
      return minutes ? t("{minutes} min late", { minutes }) : t("Delay");
    case "at_delivery":
      return t("At the delivery");
    case "breakdown":
      return t("Breakdown");
    case "site_problem":
      return t("Site problem");
    default:
      return statusName(type);
  }
}
