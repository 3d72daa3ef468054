import { beforeEach, expect, test } from "vitest";
import { bodyOf, checkLift, extraDays, merged, termsOf } from "../src/sales/orderBody";
import type { Order } from "../src/sales/parts";
import { Values } from "../src/shared/ui/Form";
import { signIn } from "./builders";

/** A form with these fields. Node has FormData, but no form to fill it from. */
function values(fields: Record<string, string> = {}): Values {
  const data = new FormData();
  const all = { customer: "Acme", day: "2027-03-08", start: "09:00", end: "13:00", ...fields };
  for (const [name, value] of Object.entries(all)) data.set(name, value);
  return Object.assign(Object.create(Values.prototype), { data });
}
const typed = (fields?: Record<string, string>) => bodyOf(values(fields));
const order = (fields?: Record<string, string>) => typed(fields) as unknown as Order;

beforeEach(() => signIn("Asia/Hong_Kong"));

test("fields become text, numbers and lists, and a blank becomes null", () => {
  expect(typed({ notes: " Gate 2 ", lift_t: "３.5", features: "winch，jib" })).toMatchObject({
    notes: "Gate 2",
    lift_t: 3.5,
    features: ["winch", "jib"],
    radius_m: null,
    allowed_lorries: null,
    start: "2027-03-08T01:00:00.000Z",
    end: "2027-03-08T05:00:00.000Z",
  });
});

test("what is no plain number goes as typed, and is never dropped", () => {
  expect(typed({ lift_t: "3 or 4" }).lift_t).toBe("3 or 4");
});

test.each([
  ["02:00", 0, "2027-03-08T18:00:00.000Z"],
  ["02:00", 2, "2027-03-10T18:00:00.000Z"],
  ["23:00", 1, "2027-03-09T15:00:00.000Z"],
])("from 22:00 to %s with %i more days ends at %s", (end, days, instant) => {
  const booked = order({ start: "22:00", end, extra_days: String(days) });
  expect([booked.end, extraDays(booked)]).toEqual([instant, days]);
});

test("a weight needs a reach or a class, unless it is as imported", () => {
  const weight = { lift_t: "3" };
  expect(() => checkLift(typed(weight))).toThrow("Give the reach");
  expect(() => checkLift(typed({ ...weight, radius_m: "6" }))).not.toThrow();
  expect(() => checkLift(typed({ ...weight, ton_metres: "24" }))).not.toThrow();
  const imported = { ...order(weight), reach_unconfirmed: true };
  expect(() => checkLift(typed(weight), imported)).not.toThrow();
  expect(() => checkLift(typed({ lift_t: "4" }), imported)).toThrow("Give the reach");
});

test("an edit keeps what someone else changed meanwhile", () => {
  const opened = order({ lift_t: "3", notes: "Gate 2" });
  const latest = order({ lift_t: "5", notes: "Gate 2", end: "15:00" });
  expect(merged(typed({ lift_t: "3", site_contact: "Mr Ho" }), opened, latest)).toMatchObject({
    lift_t: 5,
    end: "2027-03-08T07:00:00.000Z",
    site_contact: "Mr Ho",
    notes: null,
  });
});

test("only the office names the customer", () => {
  expect(merged(typed(), order(), order()).customer).toBe("Acme");
  signIn("Asia/Hong_Kong", "customer");
  expect(merged(typed(), order(), order()).customer).toBeNull();
});

test("a window starts at the form's start, and keeps a later start that was asked for", () => {
  const window = {
    earliest_start: "2027-03-08T01:00:00.000Z",
    latest_start: "2027-03-08T03:00:00.000Z",
  };
  const starting = (asked: string) => typed({ latest_start: "11:00", asked });
  expect(starting("")).toMatchObject({ ...window, start: window.earliest_start });
  expect(starting("10:00")).toMatchObject({ ...window, end: "2027-03-08T06:00:00.000Z" });
  expect(starting("12:00").start).toBe(window.earliest_start);
  expect(typed()).toMatchObject({ earliest_start: null, latest_start: null });
});

test("one lorry on one day is no hire, and one lorry is no tandem lift", () => {
  expect(termsOf(values({ last_day: "2027-03-08", together: "on" }))).toBeUndefined();
  expect(termsOf(values({ lorries: "2", together: "on" }))).toEqual({ lorries: 2, together: true });
  const week = { last_day: "2027-03-12", weekdays: "1", together: "on" };
  expect(termsOf(values(week))).toMatchObject({ lorries: 1, together: false, weekdays: [1] });
});
