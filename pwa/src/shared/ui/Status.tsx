import type { Model } from "../api";
import { t } from "../language";
import { Badge, type Tone } from "./Text";

export type Status = Model["Status"];

const LOOKS: Record<Status, [Tone, () => string]> = {
  received: ["plain", () => t("Received")],
  planned: ["plain", () => t("Planned")],
  offered: ["warn", () => t("Offered")],
  dispatched: ["warn", () => t("Sent")],
  accepted: ["info", () => t("Accepted")],
  en_route: ["moving", () => t("On the way")],
  on_site: ["moving", () => t("On site")],
  done: ["good", () => t("Done")],
  declined: ["bad", () => t("Declined")],
  unfilled: ["bad", () => t("Unfilled")],
  cancelled: ["plain", () => t("Cancelled")],
};

export const STATUSES = Object.keys(LOOKS) as Status[];
export const statusTone = (status: Status): Tone => LOOKS[status][0];
export const statusName = (status: Status): string => LOOKS[status][1]();

export function HoldBadge() {
  return <Badge tone="bad">{t("On hold")}</Badge>;
}

/** A `hold` takes the status's place, which would read as though all were well. */
export function StatusBadge({ status, hold }: { status: Status; hold?: object | null }) {
  if (hold) return <HoldBadge />;
  return <Badge tone={statusTone(status)}>{statusName(status)}</Badge>;
}
