/** An order's status in a customer's words. How we find the lorry is our own business. */

import { t } from "../shared/language";
import { type Status, statusName } from "../shared/ui/Status";
import { Badge, type Tone } from "../shared/ui/Text";

export type Stage = "arranging" | "booked" | "en_route" | "on_site" | "done" | "cancelled";

const STAGES: Record<Status, Stage> = {
  received: "arranging",
  offered: "arranging",
  declined: "arranging",
  unfilled: "arranging",
  planned: "booked",
  dispatched: "booked",
  accepted: "booked",
  en_route: "en_route",
  on_site: "on_site",
  done: "done",
  cancelled: "cancelled",
};
const TONES: Record<Stage, Tone> = {
  arranging: "plain",
  booked: "info",
  en_route: "moving",
  on_site: "moving",
  done: "good",
  cancelled: "plain",
};

export const stageOf = (status: Status): Stage => STAGES[status];
export const stageTone = (stage: Stage): Tone => TONES[stage];
export const isOver = (status: Status): boolean => status === "done" || status === "cancelled";

export function stageName(stage: Stage): string {
  if (stage === "arranging") return t("Being arranged");
  return stage === "booked" ? t("Booked") : statusName(stage);
}

export function stageSentence(stage: Stage): string {
  return {
    arranging: t("We have your order and are arranging a lorry."),
    booked: t("A lorry is booked for your job."),
    en_route: t("Your lorry has set off."),
    on_site: t("Your lorry has arrived."),
    done: t("The job is finished. Thank you."),
    cancelled: t("This order has been cancelled."),
  }[stage];
}

export const holdSentence = () => t("The job cannot go ahead for now.");

export function StageBadge({ status }: { status: Status }) {
  const stage = stageOf(status);
  return <Badge tone={stageTone(stage)}>{stageName(stage)}</Badge>;
}
