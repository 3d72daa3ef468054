import { expect, test } from "vitest";
import {
  type Asked,
  stillAsked,
  teaches,
  withAnswer,
  withColumn,
} from "../src/planner/sheets/asking";
import { type Change, cellText, countsOf, dayOrText } from "../src/planner/sheets/cells";
import type { Report, Upload } from "../src/planner/sheets/upload";

const upload: Upload = { file: new File([], "a"), columns: {}, answers: {}, afresh: false };
const report = (parts: Partial<Report>) => ({ questions: [], headings: [], ...parts }) as Report;
const question = (name: string, values = ["a", "b"]) => ({
  name,
  message: name,
  choices: values.map((value) => ({ value, label: value })),
});
const settled = (name: string, answer: string, recalled = false) => ({
  ...question(name),
  answer,
  recalled,
  lasts: true,
});
const answers = (asked: Asked[]) => asked.map(({ name, answer }) => [name, answer]);

test("a question keeps its place when answered, and goes when it no longer arises", () => {
  const before = ["clock", "pin", "price"].map((name) => question(name));
  const next = report({
    questions: [question("overnight"), question("clock")],
    answered: [settled("price", "a")],
  });
  expect(answers(stillAsked(before, next, upload))).toEqual([
    ["clock", undefined],
    ["price", "a"],
    ["overnight", undefined],
  ]);
});

test("a question about a column follows the mapping", () => {
  const headings = [{ place: "#3", title: "Qty", sample: "2", column: null }];
  const asked = stillAsked([], report({ headings, questions: [question("column.Qty")] }), upload);
  const ignored = withAnswer(upload, asked[0] as Asked, "ignore");
  expect([ignored.columns, ignored.answers]).toEqual([{ "#3": "" }, {}]);
  const after = (sent: Upload) => answers(stillAsked(asked, report({ headings }), sent));
  expect(after(ignored)).toEqual([["column.Qty", "ignore"]]);
  expect(after(withColumn(ignored, "#3", "notes"))).toEqual([["column.Qty", "notes"]]);
});

test("the tab and the encoding stay changeable, and another tab starts afresh", () => {
  const sent = {
    ...upload,
    columns: { "#1": "" },
    answers: { encoding: "a", sheet: "a", pin: "a" },
  };
  const taken = { ...settled("encoding", "a"), ...question("encoding", ["a"]) };
  const asked = stillAsked(
    [question("encoding"), question("sheet")],
    report({ answered: [taken] }),
    sent,
  );
  expect(asked.map(({ choices }) => choices.length)).toEqual([2, 2]);
  expect(withAnswer(sent, question("sheet"), "b")).toEqual({
    ...upload,
    answers: { encoding: "a", sheet: "b" },
  });
});

test("last time's answer stays in its card when changed, and is then worth saving", () => {
  const first = report({ answered: [settled("clock", "a", true)] });
  const second = report({ answered: [settled("clock", "b")] });
  const sent = withAnswer(upload, question("clock"), "b");
  const asked = stillAsked(stillAsked([], first, upload), second, sent);
  expect(asked).toMatchObject([{ answer: "b", recalled: true }]);
  expect([teaches(first, upload), teaches(second, sent)]).toEqual([false, true]);
});

test("cancellations are counted apart, as a floor where the list is cut short", () => {
  const change = (column: string, after: string) =>
    ({ action: "changed", cells: [{ column, before: "", after }] }) as Change;
  const off = change("status", "cancelled");
  const counts = countsOf(report({ changed: 5, changes: [off, change("notes", "cancelled")] }));
  expect(counts).toEqual({ changed: 4, cancelled: 1, cancelledText: "1" });
  expect(countsOf(report({ changed: 5, changes: [off] })).cancelledText).toBe("1+");
});

test("cells and labels read as words", () => {
  expect(dayOrText("2027-03-18")).toMatch(/Thu.*18/);
  expect(["2027-13-45", "Date"].map(dayOrText)).toEqual(["2027-13-45", "Date"]);
  expect(cellText("allowed_lorries", "A\\|1|B 2|")).toBe("A|1, B 2");
  expect(cellText("waypoints", "Sha Tin >  > Depot|Tai Po")).toBe("Sha Tin, Depot; Tai Po");
});
