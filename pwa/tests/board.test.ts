import { describe, expect, test } from "vitest";
import { barsOf } from "../src/planner/board/bars";
import type { Day, Job } from "../src/planner/board/day";
import { allJobs, type Narrowing, narrow, offTheFleet } from "../src/planner/board/narrowing";
import { dismissable, groupsOf } from "../src/planner/board/needGroups";
import { language } from "../src/shared/language";
import { session } from "../src/shared/session";

const job = (id: number, more: object) =>
  ({ id, ref: `R${id}`, customer: "Acme", pickup: "North", dropoff: "Tai Po", ...more }) as Job;
const ids = (found: Iterable<{ id: number }>) => [...found].map(({ id }) => id);

describe("narrowing", () => {
  const board = {
    lorries: [
      { id: 1, plate: "AB 1234", driver: "Chan" },
      { id: 2, plate: "CD 5678", driver: "Wong" },
      { id: 3, plate: "EF 9012", driver: "Lee" },
    ],
    overnight: [job(10, { lorry_id: 1, driver: "Chan" })],
    jobs: [
      job(11, { lorry_id: 1, driver: "Chan", dropoff: "Sha Tin", dropoff_address: "9 Mill Road" }),
      job(12, { lorry_id: 2, driver: "Wong", customer: "Brick & Sons" }),
      job(13, { status: "offered" }),
      job(14, { subcontractor: "Big Tide" }),
      job(15, { subcontractor: "Big Tide", status: "declined" }),
    ],
    strip: { uncovered: [13, 15], late: [10, 12], on_site: [10], free: [2, 3] },
  } as Day;
  const left = (narrowing: Partial<Narrowing>) => {
    const { jobs, lorries } = narrow(board, { words: "", ...narrowing });
    return [ids(jobs), ids(lorries)];
  };

  test.each<[Partial<Narrowing>, number[], number[]]>([
    [{ words: " " }, [10, 11, 12, 13, 14, 15], [1, 2, 3]],
    [{ only: "uncovered" }, [13, 15], []],
    [{ only: "late" }, [10, 12], [1, 2]],
    [{ only: "on_site" }, [10], [1]],
    [{ only: "free" }, [12], [2, 3]],
    [{ words: "r13" }, [13], []],
    [{ words: "brick &" }, [12], [2]],
    [{ words: "ａｂ１２３４" }, [10, 11], [1]],
    [{ words: "chan sha tin" }, [11], [1]],
    [{ words: "mill" }, [11], [1]],
    [{ words: "tide" }, [14, 15], []],
    [{ words: "lee" }, [], [3]],
    [{ only: "late", words: "wong" }, [12], [2]],
    [{ only: "late", words: "lee" }, [], []],
  ])("%o leaves jobs %o and lorries %o", (narrowing, jobs, lorries) => {
    expect(left(narrowing)).toEqual([jobs, lorries]);
  });

  test("a place is found by the name on the screen", () => {
    const company = { zones: [{ name: "Sha Tin", name_zh: "沙田" }] };
    session.set({ company } as typeof session.value);
    language.set("zh-Hant");
    const found = left({ words: "沙田" });
    language.set("en");
    expect(found).toEqual([[11], [1]]);
  });

  test("an order that is only offered, or was handed back, is not subcontracted", () => {
    const { uncovered, subcontracted } = offTheFleet(board, allJobs(board));
    expect([ids(uncovered), ids(subcontracted)]).toEqual([[13, 15], [14]]);
  });
});

describe("bars", () => {
  const at = (hour?: number) => hour && new Date(hour * 3_600_000).toISOString();
  const drawn = (...hours: number[][]) => {
    const jobs = hours.map((times) => {
      const [start, end, expected_start, expected_end] = times.map(at);
      return job(1, { start, end, expected_start: expected_start || null, expected_end });
    });
    return barsOf(jobs).map(({ start, end }) => [start / 3_600_000, end / 3_600_000].join("-"));
  };

  test("a late job keeps its booked start, and is stretched", () => {
    expect(drawn([9, 11], [13, 15, 14, 16])).toEqual(["9-11", "13-16"]);
  });

  test("a job that is held up does not lie under the one that overruns", () => {
    expect(drawn([9, 12, 0, 14], [13, 15, 15, 17])).toEqual(["9-14", "14-17"]);
  });

  test("a job that has begun on time is not pushed along by a forgotten Done", () => {
    expect(drawn([9, 12, 0, 14], [13, 15])).toEqual(["9-14", "13-15"]);
  });
});

describe("needs you", () => {
  const need = (kind: string, message: string, more: object = {}) =>
    ({ kind, label: kind, message, concern: "driver", ...more }) as Day["needs"][number];
  const messages = (rows: Day["needs"]) =>
    groupsOf(rows).map(({ bundles }) => bundles.map((rows) => rows.map((n) => n.message).join("")));

  test("rows are grouped by kind, and inside a kind by driver", () => {
    const rows = [
      need("late", "a", { driver_id: 1 }),
      need("late", "b", { driver_id: 2 }),
      need("delay", "c", { driver_id: 1 }),
      need("late", "d", { driver_id: 1 }),
      need("late", "e"),
      need("late", "f"),
    ];
    expect(messages(rows)).toEqual([["ad", "b", "e", "f"], ["c"]]);
  });

  test("a hold comes first and stands alone, apart from faults of its kind that are no hold", () => {
    const held = { holders: [{ heard: true }], driver_id: 1 };
    const rows = [
      need("breaks-rule", "a"),
      need("breaks-rule", "b", held),
      need("breaks-rule", "c", held),
    ];
    expect(messages(rows)).toEqual([["b", "c"], ["a"]]);
    expect(groupsOf(rows).map(({ safety }) => safety)).toEqual([true, false]);
  });

  test.each([
    ["delay", {}, 1],
    ["delay", { alert_id: null }, 0],
    ["worked-on-hold", {}, 0],
    ["stop-work", {}, 0],
    ["breakdown", {}, 0],
    ["site-problem", {}, 0],
    ["conflict", {}, 0],
    ["late-report", { concern: "order" }, 0],
  ])("of %s %o, %i can be dismissed in bulk", (kind, more, count) => {
    const groups = groupsOf([need(kind, "a", { alert_id: 7, ...more })]);
    expect(groups.flatMap(dismissable)).toHaveLength(count);
  });

  test("a day's offers that reached nobody are one row that stands for all their alerts", () => {
    const offer = (alert_id: number, day: string) =>
      need("offer-unreachable", "a", { alert_id, day, concern: "offers" });
    const [group] = groupsOf([offer(1, "Mon"), offer(2, "Tue"), offer(3, "Mon")]);
    expect(group?.bundles.flat().map(({ alerts }) => alerts)).toEqual([[1, 3], [2]]);
  });
});
