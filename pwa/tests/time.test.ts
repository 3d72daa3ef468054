import { expect, onTestFinished, test, vi } from "vitest";
import { addDays, DAY_MS, dayOf, instantAt, spanText, timeText, today } from "../src/shared/time";
import { signIn } from "./builders";

test.each([
  ["Asia/Hong_Kong", "2027-03-08", "00:00", "2027-03-07T16:00:00.000Z"],
  ["Asia/Kathmandu", "2027-03-08", "09:30", "2027-03-08T03:45:00.000Z"],
  // Either side of a change of the clocks.
  ["Europe/London", "2027-03-28", "00:30", "2027-03-28T00:30:00.000Z"],
  ["Europe/London", "2027-03-28", "02:30", "2027-03-28T01:30:00.000Z"],
  ["Australia/Sydney", "2027-10-02", "23:00", "2027-10-02T13:00:00.000Z"],
])("in %s, %s %s is %s", (zone, day, time, instant) => {
  signIn(zone);
  expect(instantAt(day, time)).toBe(instant);
  expect([dayOf(instant), timeText(instant)]).toEqual([day, time]);
});

test("a span says when it ends on a later day", () => {
  signIn("Asia/Hong_Kong");
  expect(spanText("2027-03-07T23:00Z", "2027-03-08T03:00Z")).toBe("07:00–11:00");
  expect(spanText("2027-03-08T14:00Z", "2027-03-08T18:00Z")).toBe("22:00–02:00 +1");
});

test("days are added across a leap day and a year's end", () => {
  expect([addDays("2028-02-28", 1), addDays("2027-01-01", -1)]).toEqual([
    "2028-02-29",
    "2026-12-31",
  ]);
});

test("today is the server's, though the phone's clock is a day fast", () => {
  vi.setSystemTime("2027-03-09T04:00Z");
  onTestFinished(() => void vi.useRealTimers());
  signIn("Asia/Hong_Kong", "driver", DAY_MS);
  expect(today()).toBe("2027-03-08");
});
