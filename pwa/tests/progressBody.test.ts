import { expect, test } from "vitest";
import { likelyStep } from "../src/planner/desk/progressBody";

const times = { start: "2027-03-08T09:00:00+08:00", end: "2027-03-08T12:00:00+08:00" };

test("the form offers the next step, or Done once the job's time is over", () => {
  const [before, after] = [Date.parse(times.start), Date.parse(times.end)];
  expect(likelyStep({ ...times, status: "dispatched" }, before)).toBe("accepted");
  expect(likelyStep({ ...times, status: "en_route" }, before)).toBe("on_site");
  expect(likelyStep({ ...times, status: "on_site" }, before)).toBe("done");
  expect(likelyStep({ ...times, status: "dispatched" }, after)).toBe("done");
});
