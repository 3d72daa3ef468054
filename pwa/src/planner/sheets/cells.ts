/** What a report says of a row, in the reader's words. */

import type { Model } from "../../shared/api";
import { moneyText, numberText, zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { craneTypeText } from "../fleet/fleetData";
import type { Report } from "./upload";

export type Change = Model["SheetChange"];

const ZONES = /^(pickup|dropoff|zone|from|to)$/;
const DAYS = /^(date|valid_until|starts_on)$/;
const FLAGS = /^(active|lift_only|together|same_crew)$/;
const MONEY = /(price|_cost|_rate|_fee)$/;
const LISTS = /(_lorries|_drivers|features|working_days|load_chart)$/;

export function dayOrText(text: string): string {
  const isDay = /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text));
  return isDay ? dayText(text, true) : text;
}

/** `text` is as an export holds it. */
export function cellText(column: string, text = ""): string {
  if (!text) return text;
  if (ZONES.test(column)) return zoneText(text);
  if (DAYS.test(column)) return dayOrText(text);
  if (FLAGS.test(column)) return text === "yes" ? t("Yes") : t("No");
  if (MONEY.test(column) && Number.isFinite(Number(text))) return moneyText(text);
  if (LISTS.test(column)) return itemsOf(text).join(", ");
  if (column.startsWith("crane_type")) return itemsOf(text).map(craneTypeText).join(", ");
  if (column === "waypoints") return itemsOf(text).map(stopText).join("; ");
  const mountings: Record<string, string> = {
    front: t("Front"),
    centre: t("Centre"),
    rear: t("Rear"),
  };
  return column === "mounting" ? (mountings[text] ?? text) : text;
}

function itemsOf(list: string): string[] {
  return (list.match(/(\\\||[^|])+/g) ?? []).map((item) => item.replaceAll("\\|", "|"));
}

function stopText(stop: string): string {
  const [zone = "", ...rest] = stop.split(/ >(?= )/).map((part) => part.trim());
  return [zoneText(zone), ...rest].filter(Boolean).join(", ").replaceAll("\\>", ">");
}

export function rowText({ row, tab }: { row: number | null; tab?: string | null }): string {
  return tab ? `${tab} #${row}` : String(row);
}

export function cancels({ cells }: Change): boolean {
  return cells.some(({ column, after }) => column === "status" && after === "cancelled");
}

/** The server counts a cancellation as a change, and lists those before any other. */
export function countsOf({ changes, changed }: Report) {
  const listed = changes.filter(({ action }) => action === "changed");
  const cancelled = listed.filter(cancels).length;
  const mayBeMore = cancelled === listed.length && changed > cancelled;
  return {
    changed: changed - cancelled,
    cancelled,
    cancelledText: numberText(cancelled) + (mayBeMore ? "+" : ""),
  };
}
