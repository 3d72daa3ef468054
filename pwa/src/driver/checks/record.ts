/** A driver's checks and defects, as the server will have them once the outbox is empty. */

import type { Model } from "../../shared/api";
import { language, t } from "../../shared/language";
import { dayOf, MINUTE_MS, now, today } from "../../shared/time";
import type { Checks, Entry, Job } from "../outbox/storage";

export type Lorry = Model["LorryName"];
export type Item = Model["CheckItem"];
export type Defect = Pick<Model["DefectReport"], "lorry_id" | "item" | "note" | "unsafe">;
interface Kept {
  checks?: Checks | null;
  entries: Entry[];
}

// A driver sets off before midnight for a job just after it. The server allows the same.
const EVE_MS = 180 * MINUTE_MS;

export function itemText({ text, text_zh }: Item): string {
  return (language.value !== "en" && text_zh) || text;
}

export function defectText({ item, note }: Defect): string {
  return item ? t("{field}: {fault}", { field: itemText(item), fault: note }) : note;
}

/** The day for which this job's lorry would be checked now. None while the job is far off. */
export function checkDay({ day, start }: Job): string | undefined {
  if (day <= today()) return today();
  return Date.parse(start) < now() + EVE_MS ? day : undefined;
}

/** When the lorry was last checked for that day. */
export function checkedAt({ checks, entries }: Kept, lorry: number, day: string) {
  const waiting = entries.flatMap((entry) => (entry.kind === "checks" ? entry.body : []));
  return [...(checks?.made ?? []), ...waiting]
    .filter((check) => check.lorry_id === lorry && (check.day ?? dayOf(check.at)) === day)
    .at(-1)?.at;
}

export function openDefects({ checks, entries }: Kept, lorry: number): Defect[] {
  const waiting = entries.flatMap((entry) => (entry.kind === "defects" ? entry.body : []));
  const all = [...(checks?.defects ?? []), ...waiting].filter((one) => one.lorry_id === lorry);
  return [...new Map(all.map((one) => [`${one.unsafe} ${defectText(one)}`, one])).values()];
}

/** One that the server refused counts too: the lorry is no safer for it. */
export function unsafeReports(entries: Entry[]) {
  return entries.flatMap((entry) => (entry.kind === "defects" && entry.body.unsafe ? entry : []));
}

/** The hold that the server will put on this job, once it hears of an unsafe defect. */
export function ownHold(job: Job, entries: Entry[]): Job["hold"] {
  const report = unsafeReports(entries).find(({ body }) => body.lorry_id === job.lorry_id);
  if (!report || !job.held) return null;
  const facts = { lorry: report.ref, what: defectText(report.body) };
  const reason = t("{lorry} is unsafe to use. {what}", facts);
  return { reason, stop_work: false, acknowledged: true };
}
