import type { Model } from "../shared/api";
import { t } from "../shared/language";
import { Badge, type Tone } from "../shared/ui/Text";

export type InvoiceState = Model["InvoiceSummary"]["state"];

const STATES: Record<InvoiceState, [Tone, () => string]> = {
  unpaid: ["warn", () => t("Unpaid")],
  overdue: ["bad", () => t("Overdue")],
  paid: ["good", () => t("Paid")],
  "refund-due": ["moving", () => t("Refund due")],
  credited: ["plain", () => t("Credited")],
  "credit-note": ["info", () => t("Credit note")],
};
const BASES: Record<Model["Basis"], [Tone, () => string]> = {
  ticket: ["good", () => t("Ticket times")],
  corrected: ["info", () => t("Corrected times")],
  "no-ticket": ["warn", () => t("Booked times: no ticket")],
  doubtful: ["warn", () => t("Booked times: doubtful ticket")],
  relieved: ["warn", () => t("Booked times: lorry replaced")],
  stopped: ["warn", () => t("Booked hours at most: work stopped")],
  cancelled: ["plain", () => t("Late cancellation")],
  signed: ["warn", () => t("Signed times")],
  "booked-start": ["warn", () => t("From the booked start")],
  "until-next": ["warn", () => t("Until the next job began")],
};

export const INVOICE_STATES = Object.keys(STATES) as InvoiceState[];
export const stateName = (state: InvoiceState) => STATES[state][1]();

export function StateBadge({ state }: { state: InvoiceState }) {
  return <Badge tone={STATES[state][0]}>{stateName(state)}</Badge>;
}

export function BasisBadge({ job }: { job: Model["UnbilledJob"] }) {
  const [tone, name] = BASES[job.basis];
  return <Badge tone={job.needs_checking ? "warn" : tone}>{name()}</Badge>;
}

/** Such a job is not invoiced until someone has saved its adjustment. */
export const isInDoubt = (job: Model["UnbilledJob"]) => !job.waived && Boolean(job.doubts?.length);

export function durationText(total: number): string {
  const [hours, minutes] = [Math.floor(total / 60), total % 60];
  if (!hours) return t("{minutes} min", { minutes });
  return minutes ? t("{hours} h {minutes} min", { hours, minutes }) : t("{hours} h", { hours });
}

export const jobsText = (count: number) =>
  count === 1 ? t("1 job") : t("{count} jobs", { count });

export const sumOf = (amounts: (string | number)[]) =>
  amounts.reduce<number>((sum, amount) => sum + Math.round(Number(amount) * 1000), 0) / 1000;
