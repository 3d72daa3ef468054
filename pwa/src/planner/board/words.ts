/** The engine's names, in a planner's words. */

import type { Model } from "../../shared/api";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import type { Tone } from "../../shared/ui/Text";
import type { Job } from "./day";

type Satisfaction = NonNullable<Job["satisfaction"]>;
type Proof = Model["PlanProof"];

export function satisfactionLook(satisfaction: Satisfaction): [Tone, string] {
  const looks: Record<Satisfaction, [Tone, string]> = {
    "very-high": ["good", t("Customer’s favourite")],
    high: ["good", t("Customer likes it")],
    moderate: ["plain", t("Knows this work")],
    average: ["plain", t("Knows the customer")],
    low: ["bad", t("Rated poorly")],
    "very-low": ["plain", t("New to the customer")],
  };
  return looks[satisfaction];
}

export function workingOnText(objective: Proof["objectives"][number]): string {
  return {
    priority: t("Keeping the most important orders…"),
    cost: t("Lowering the cost of subcontracting…"),
    stability: t("Moving as few jobs as it can…"),
    satisfaction: t("Giving customers the lorries they like…"),
    retiming: t("Keeping jobs near their booked times…"),
    kept: t("Keeping as many jobs as it can…"),
    experience: t("Matching drivers to work they know…"),
    fit: t("Matching crane sizes…"),
  }[objective];
}

/** A verdict and a note. It claims the lowest cost only where cost came first. */
export function proofText(proof: Proof | null): [verdict: string, note: string] {
  if (!proof || !(proof.proven.length || proof.cost_gap)) {
    return [t("Not proven"), t("Re-plan to check it")];
  }
  const { objectives, proven } = proof;
  const first = objectives.find((objective) => objective !== "priority");
  if (proven.length === objectives.length) {
    const note = first === "stability" ? t("For the fewest changes") : t("No plan can beat it");
    return [t("Proven best"), note];
  }
  const count = { count: proven.length, total: objectives.length };
  if (first === "cost" && proven.includes("cost")) {
    return [t("Lowest cost proven"), t("{count} of {total} aims proven", count)];
  }
  const note = proof.cost_gap
    ? gapText(proof.cost_gap)
    : t("{count} of {total} aims proven", count);
  return [t("Best found"), note];
}

/** Rounded up, so that it never claims too much. */
export function gapText(gap: number): string {
  const percent = numberText(Math.ceil(1000 * gap - 1e-9) / 10, 1);
  return t("No plan cuts the cost of subcontracting by more than {percent}%.", { percent });
}

export const tonnesText = (tonnes: number) => t("{tonnes} t", { tonnes: numberText(tonnes, 1) });
export const craneText = (rating: number) => t("{rating} t·m", { rating: numberText(rating, 1) });
export const shareText = (part: number, whole = 1) =>
  whole ? `${Math.round((100 * part) / whole)}%` : "–";
