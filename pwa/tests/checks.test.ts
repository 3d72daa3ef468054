import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { checkDay, checkedAt } from "../src/driver/checks/record";
import { inSendingOrder } from "../src/driver/outbox/exchange";
import type { Checks, Entry, Job } from "../src/driver/outbox/storage";
import { shown, signIn } from "./builders";

const at = "2027-03-08T23:00:00+08:00";
const ours = { held: true, lorry_id: 1, hold: null };

function defect(changes: object = {}, more: object = {}): Entry {
  const body = { lorry_id: 1, at, item: { text: "Hook" }, note: "Bent", unsafe: true, ...changes };
  return { kind: "defects", ref: "L1", body, ...more } as Entry;
}

beforeEach(() => {
  vi.setSystemTime(at);
  signIn("Asia/Hong_Kong", "driver");
});
afterEach(() => void vi.useRealTimers());

test.each([{}, { sent: true }, { refusal: "No" }])("an unsafe defect holds the job: %o", (more) => {
  expect(shown(ours, [defect({}, more)]).hold?.reason).toBe("L1 is unsafe to use. Hook: Bent");
});

test("older news, such as that a hold has lifted, is not shown beside it", () => {
  expect(shown({ ...ours, news: "No longer on hold" }, [defect()]).news).toBeNull();
});

test("a minor defect, or another lorry's, holds nothing", () => {
  expect(shown(ours, [defect({ unsafe: false }), defect({ lorry_id: 2 })]).hold).toBeNull();
});

test("a job that is done, or another's now, has nothing to hold", () => {
  expect(shown({ ...ours, held: false }, [defect()]).hold).toBeNull();
  expect(shown({ ...ours, events: [{ id: "1", type: "done", at }] }, [defect()]).hold).toBeNull();
});

test("a check counts for its own lorry and day, whether sent or waiting", () => {
  const checks = { made: [{ lorry_id: 1, day: "2027-03-08", at }] } as Checks;
  const entries = [{ kind: "checks", body: { lorry_id: 2, day: "2027-03-09", at } } as Entry];
  const days = (lorry: number) =>
    ["2027-03-08", "2027-03-09"].filter((day) => checkedAt({ checks, entries }, lorry, day));
  expect([1, 2, 3].map(days)).toEqual([["2027-03-08"], ["2027-03-09"], []]);
});

test("tomorrow's check is asked for only just before its job", () => {
  const startingAt = (time: string) =>
    checkDay({ day: "2027-03-09", start: `2027-03-09T${time}+08:00` } as Job);
  expect([startingAt("00:30"), startingAt("08:00")]).toEqual(["2027-03-09", undefined]);
});

test("a defect is sent before any photo", () => {
  const photo = { kind: "defect-photos", bytes: new ArrayBuffer(1) } as Entry;
  expect(inSendingOrder([photo, defect()])[0]?.kind).toBe("defects");
});
