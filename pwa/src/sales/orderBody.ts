/** Between the order form's fields, an order, and what the API takes. */

import { ApiError, type Model } from "../shared/api";
import { t } from "../shared/language";
import { type Figure, figureNames } from "../shared/requirements";
import { addDays, DAY_MS, dayOf, instantAt, timeText } from "../shared/time";
import type { Values } from "../shared/ui/Form";
import { picked } from "./Picker";
import { inOffice, type Order } from "./parts";

export type Body = Model["OrderForm"];
export type HireTerms = Omit<Model["HireForm"], "order">;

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
  const span = { start: instantAt(day, start), end: instantAt(lastDay, end) };
  const [latest, asked] = [values.text("latest_start"), values.text("asked")];
  if (!latest) return { ...span, earliest_start: null, latest_start: null };
  // The form shows the window's first start, and a program may have asked for a later one.
  const wanted = start < asked && asked <= latest ? instantAt(day, asked) : span.start;
  return {
    ...startingAt(span, wanted),
    earliest_start: span.start,
    latest_start: instantAt(day, latest),
  };
}

function startingAt({ start, end }: Pick<Order, "start" | "end">, at: string) {
  const length = Date.parse(end) - Date.parse(start);
  return { start: iso(at), end: new Date(Date.parse(at) + length).toISOString() };
}

const iso = (moment: string) => new Date(moment).toISOString();

/** The form's times of day. With a window, they are those of its first start. */
export function shownTimes({
  start,
  end,
  earliest_start,
  latest_start,
}: Partial<Pick<Body, Time>>) {
  if (!start || !end) return { start: "08:00", end: "12:00", latest: "" };
  const span = startingAt({ start, end }, earliest_start ?? start);
  const latest = latest_start ? timeText(latest_start) : "";
  return { start: timeText(span.start), end: timeText(span.end), latest };
}

/** Nothing, where the form asks for one lorry on one day. */
export function termsOf(values: Values): HireTerms | undefined {
  const [lorries, last_day] = [Number(values.text("lorries")) || 1, values.optional("last_day")];
  if (lorries === 1 && (!last_day || last_day === values.text("day"))) return undefined;
  const together = lorries > 1 && values.checked("together");
  if (!last_day) return { lorries, together };
  const weekdays = values.list("weekdays").map(Number);
  return { lorries, together, last_day, weekdays, same_crew: values.checked("same_crew") };
}

/** Names each fault as the form names its field. */
export function onTheForm(error: unknown): unknown {
  if (!(error instanceof ApiError)) return error;
  const fields = Object.entries(error.fields).map(([name, fault]) => [
    name.replace(/^order\./, "").replace("earliest_start", "start"),
    fault,
  ]);
  return new ApiError(error.status, error.code, error.message, Object.fromEntries(fields));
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
  return inOffice() ? body : { ...body, customer: null, agreed_price: null };
}

function bodyOfOrder(order: Order): Body {
  return {
    ...Object.fromEntries(readers().map(([name]) => [name, order[name]])),
    ...startingAt(order, order.asked_start ?? order.start),
    earliest_start: order.earliest_start ? iso(order.earliest_start) : null,
    latest_start: order.latest_start ? iso(order.latest_start) : null,
    agreed_price: order.agreed_price ? Number(order.agreed_price) : null,
  } as Body;
}
