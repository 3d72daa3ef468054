import type { Model } from "../shared/api";
import { numberText, wholeMoneyText } from "../shared/format";
import { locale } from "../shared/language";
import { dayText } from "../shared/time";

export type Report = Model["ReportView"];
export type Figure = number | null | undefined;

const NONE = "–";
const orNone = (format: (value: number) => string) => (value: Figure) =>
  value === null || value === undefined ? NONE : format(value);

export const plainText = orNone(numberText);
export const percentText = orNone((value) => `${numberText(value, 1)}%`);
export const roundMoneyText = orNone(wholeMoneyText);
export const roundMoneyIn = ({ currency }: Report) =>
  orNone((value) => wholeMoneyText(value, currency));

/** A row of a report over time is labelled 2027-03-08, or 2027-03 for a month. */
export function timeLabel(label: string, short = false): string {
  const isMonth = label.length === 7;
  if (!isMonth && !short) return dayText(label);
  const parts = isMonth ? ({ year: "numeric" } as const) : ({ day: "numeric" } as const);
  return new Date(label).toLocaleDateString(locale(), {
    timeZone: "UTC",
    month: "short",
    ...parts,
  });
}
