/** Between the order form's fields, an order, and what the API takes. */

import { ApiError, type Model } from "../shared/api";
import { t } from "../shared/language";
import { addDays, DAY_MS, dayOf, instantAt, timeText } from "../shared/time";
import type { Values } from "../shared/ui/Form";
import { picked } from "./Picker";
import { inOffice, type Order } from "./parts";

export type Body = Model["OrderForm"];

const TEXTS = [
  ...["customer", "nature", "pickup", "dropoff", "pickup_address", "dropoff_address"],
  ...["site_contact", "site_phone", "notes", "crane_type", "mounting"],
] as const;
const NUMBERS = [
  ...["ton_metres", "lift_t", "radius_m", "payload_t", "length_m", "width_m"],
  ...["min_gvw_t", "max_gvw_t", "priority", "subcontract_cost"],
] as const;
const LISTS = ["features", "preferred_lorries", "barred_drivers", "allowed_lorries"] as const;
const NAMES = [...TEXTS, ...NUMBERS, ...LISTS] as (keyof Body & keyof Order)[];

export function bodyOf(values: Values): Body {
  const allowed = picked(values, "allowed_lorries");
  return {
    ...Object.fromEntries(TEXTS.map((name) => [name, values.optional(name)])),
    ...Object.fromEntries(NUMBERS.map((name) => [name, values.number(name)])),
    ...spanOf(values),
    ref: values.optional("ref"),
    features: values.list("features"),
    preferred_lorries: picked(values, "preferred_lorries"),
    barred_drivers: picked(values, "barred_drivers"),
    allowed_lorries: allowed.length ? allowed : null,
  } as Body;
}

/** An end before the start is on the next day. */
function spanOf(values: Values): Partial<Body> {
  const [day, start, end] = [values.text("day"), values.text("start"), values.text("end")];
  if (!/^20\d\d-/.test(day) || !start || !end) return {};
  const lastDay = addDays(day, Number(values.text("extra_days")) + (end < start ? 1 : 0));
  return { start: instantAt(day, start), end: instantAt(lastDay, end) };
}

/** Whole days beyond those that the start and end times account for. */
export function extraDays({ start, end }: Pick<Order, "start" | "end">): number {
  const days = (Date.parse(dayOf(end)) - Date.parse(dayOf(start))) / DAY_MS;
  return days - (timeText(end) < timeText(start) ? 1 : 0);
}

/** The API takes a weight with no reach, but someone at the form can be asked for it. */
export function checkLift(body: Body, before?: Order): void {
  const asImported = before?.reach_unconfirmed && before.lift_t === body.lift_t;
  if (body.lift_t && !body.radius_m && !body.ton_metres && !asImported) {
    const radius_m = t("Give the reach, or choose a crane class.");
    throw new ApiError(422, "invalid", radius_m, { radius_m });
  }
}

/** What was typed over `opened`, laid on the order as it now is, so no one's edit is lost. */
export function merged(typed: Body, opened: Order, latest: Order): Body {
  const [before, now] = [bodyOfOrder(opened), bodyOfOrder(latest)];
  const changes = Object.entries(typed).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name as keyof Body]),
  );
  const body = { ...now, ...Object.fromEntries(changes) };
  return inOffice() ? body : { ...body, customer: null };
}

function bodyOfOrder(order: Order): Body {
  return {
    ...Object.fromEntries(NAMES.map((name) => [name, order[name]])),
    start: new Date(order.start).toISOString(),
    end: new Date(order.end).toISOString(),
  } as Body;
}
