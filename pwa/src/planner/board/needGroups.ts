/** How "Needs you" is sorted into groups: by kind, and inside a kind by driver. */

import type { Model } from "../../shared/api";
import { t } from "../../shared/language";

type Row = Model["BoardNeed"];
export type Need = Row & { alerts: number[] };

export interface Group {
  /** Several kinds share a label, and a planner knows them by that. */
  label: string;
  tone: Row["tone"];
  /** About safety: never folded away, and never dismissed in bulk. */
  safety: boolean;
  needs: Row[];
  /** Each is one driver's rows, or a single row. */
  bundles: Need[][];
}

const SAFETY: Row["kind"][] = [
  "worked-on-hold",
  "still-working",
  "stop-work",
  "unsafe",
  "breakdown",
  "stranded",
  "site-problem",
];

const isSafety = (need: Row) => SAFETY.includes(need.kind) || Boolean(need.holders?.length);

/** In the order of each key's first item. */
function grouped<T>(items: T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  const groups = new Map<unknown, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

export const alertsOf = (needs: Row[]) => needs.flatMap(({ alert_id }) => alert_id ?? []);

/** One plan can send a dozen offers that nobody receives, and they have one remedy. */
function withOffersFolded(needs: Row[]): Need[] {
  return grouped(needs, (need) => (need.kind === "offer-unreachable" ? need.day : need)).map(
    (alike) => {
      const need = { ...alike[0], alerts: alertsOf(alike) };
      if (alike.length === 1) return need;
      const message = t("{count} offers have reached nobody. Share them on WhatsApp, or ring.", {
        count: alike.length,
      });
      return { ...need, message, order_id: null };
    },
  );
}

/** A hold's row has its own warning to send, so it stands alone. */
const driverOf = (need: Need) =>
  (need.concern === "driver" && !need.holders?.length && need.driver_id) || need;

/** The rows come most urgent first, and so do the groups, with those about safety ahead. */
export function groupsOf(rows: Row[]): Group[] {
  const sorted = [...rows.filter(isSafety), ...rows.filter((need) => !isSafety(need))];
  return grouped(sorted, (need) => `${isSafety(need)} ${need.label}`).map((needs) => ({
    label: needs[0].label ?? "",
    tone: needs[0].tone,
    safety: isSafety(needs[0]),
    needs,
    bundles: grouped(withOffersFolded(needs), driverOf),
  }));
}

/** A conflict, a request or a doubted report each wants an answer of its own. */
export const dismissable = ({ safety, needs }: Group) =>
  safety ? [] : needs.filter((n) => n.alert_id && n.concern !== "order" && n.kind !== "conflict");
