/** The server must give the same answers: tests/dispatching/test_step_cases.py. */

import { expect, test } from "vitest";
import cases from "../../tests/dispatching/step_cases.json";
import type { Tap } from "../src/driver/outbox/merging";
import { openProblems } from "../src/driver/steps";
import { shown, waiting } from "./builders";

test.each(cases)("$name", ({ events, step, delay_minutes }) => {
  for (const taps of [events, events.toReversed()] as Tap[][]) {
    // However many of them have reached the server.
    for (let sent = 0; sent <= taps.length; sent++) {
      const outbox = taps.slice(sent).map((tap) => waiting(tap));
      const job = shown({ events: taps.slice(0, sent) }, outbox);
      expect(job.status).toBe(step ?? "dispatched");
      const delay = openProblems(job).find(({ type }) => type === "delay");
      expect(delay?.minutes ?? null).toBe(delay_minutes);
    }
  }
});
