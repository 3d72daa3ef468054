import { expect, test } from "vitest";
import { linksOf } from "../src/driver/Call";

const urls = (...given: Parameters<typeof linksOf>) => linksOf(...given).map(({ url }) => url);

test("the server's links are used as they are, even when it found none", () => {
  const phone_links = [{ number: "65 9123 4567", url: "tel:+6591234567" }];
  expect(urls({ phone: "65 9123 4567", phone_links })).toEqual(["tel:+6591234567"]);
  expect(urls({ phone: "Gate 3", phone_links: [] })).toEqual([]);
});

test("a job that an older release stored can still be rung", () => {
  expect(urls({ phone: "９１２３ ４５６７ / 2345 6789" })).toEqual(["tel:91234567"]);
  expect(urls({ phone: "+44 (0)7700 900123" })).toEqual(["tel:+447700900123"]);
  expect(urls({ phone: null })).toEqual([]);
});
