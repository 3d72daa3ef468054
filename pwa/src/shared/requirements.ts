/** How the screens word an order's figures. One that the API has and this lacks fails `tsc`. */

import type { Model } from "./api";
import { numberText } from "./format";
import { t } from "./language";

/** The fields that are weights or lengths, which their names say. */
export type Measured<Form> = Extract<keyof Form, `${string}_t` | `${string}_m`>;
/** The lift's weight and reach are worded together, and have their own place on each screen. */
export type Figure = Exclude<Measured<Model["OrderForm"]>, "lift_t" | "radius_m">;

interface Wording {
  label: string;
  /** On the driver's card. */
  brief: (figure: string) => string;
}

export const figureWords = (): Record<Figure, Wording> => ({
  payload_t: { label: t("Whole load"), brief: (tonnes) => t("Carry {tonnes} t", { tonnes }) },
  length_m: { label: t("Load length"), brief: (metres) => t("{metres} m long", { metres }) },
  width_m: { label: t("Load width"), brief: (metres) => t("{metres} m wide", { metres }) },
  max_gvw_t: {
    label: t("Site weight limit"),
    brief: (tonnes) => t("Site limit {tonnes} t", { tonnes }),
  },
  min_gvw_t: {
    label: t("Lightest lorry"),
    brief: (tonnes) => t("Lorry of {tonnes} t or more", { tonnes }),
  },
});

export const figureNames = () => Object.keys(figureWords()) as Figure[];

export const classText = (size: number): string => t("{size} t·m", { size: numberText(size) });
export const tonnes = (weight: number | null) =>
  weight && t("{weight} t", { weight: numberText(weight, 3) });
export const metres = (length: number | null) =>
  length && t("{length} m", { length: numberText(length) });

export function fieldLabel(name: Figure): string {
  const { label } = figureWords()[name];
  return name.endsWith("_t") ? t("{label} (t)", { label }) : t("{label} (m)", { label });
}

/** For `Facts`. */
export function figureFacts(work: Record<Figure, number | null>): [string, string | 0 | null][] {
  const words = figureWords();
  return figureNames().map((name) => [
    words[name].label,
    (name.endsWith("_t") ? tonnes : metres)(work[name]),
  ]);
}
