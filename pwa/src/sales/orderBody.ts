/** Between the order form's fields, an order, and what the API takes. */

import { ApiError, type Model } from "../shared/api";
import { t } from "../shared/language";
import { type Figure, figureNames } from "../shared/requirements";
import { addDays, DAY_MS, dayOf, instantAt, timeText } from "../shared/time";
import type { Values } from "../shared/ui/Form";
import { picked } from "./Picker";
import { inOffice, type Order } from "./parts";

export type Body = Model["OrderForm"];

type Time = "start" | "end" | "earliest_start" | "latest_start";
type Reader = (values: Values, name: string) => unknown;
const text: Reader = (values, name) => values.optional(name);
const number: Reader = (values, name) => values.number(name);

/** A field that the API has and this lacks fails `tsc`, since an edit would wipe it. */
const READERS: Record<Exclude<keyof Body, Time | "ref" | Figure>, Reader> = {
  customer: text,
  nature: text,
  pickup: text,
  dropoff: text,
  pickup_address: text,
  dropoff_address: text,
  site_contact: text,
  site_phone: text,
  notes: text,
  crane_type: text,
  mounting: text,
  ton_metres: number,
  lift_t: number,
  radius_m: number,
  lift_only: (values, name) => values.checked(name),
  priority: number,
  customer_ref: text,
  agreed_price: number,
  pickup_site: text,
  dropoff_site: text,
  waypoints: (values, name) => JSON.parse(values.text(name) || "[]"),
  subcontract_cost: number,
  features: (values, name) => values.list(name),
  preferred_lorries: picked,
  barred_drivers: picked,
  allowed_lorries: (values, name) => (picked(values, name).length ? picked(values, name) : null),
};

const readers = () =>
  [...Object.entries(READERS), ...figureNames().map((name) => [name, number])] as [
    keyof Body & keyof Order,
    Reader,
  ][];

export function bodyOf(values: Values): Body {
  return {
    ...Object.fromEntries(readers().map(([name, read]) => [name, read(values, name)])),
    ...spanOf(values),
    ...(values.checked("lift_only") && oneSite(values)),
    ref: values.optional("ref"),
  } as Body;
}

/** Both ends are sent, so that `merged` keeps no old pick-up. */
function oneSite(values: Values): Partial<Body> {
  return {
    pickup: values.optional("dropoff"),
    pickup_address: values.optional("dropoff_address"),
    pickup_site: values.optional("dropoff_site"),
    waypoints: [],
  };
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
    ...Object.fromEntries(readers().map(([name]) => [name, order[name]])),
    start: new Date(order.start).toISOString(),
    end: new Date(order.end).toISOString(),
  } as Body;
}
