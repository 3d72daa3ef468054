import { expect, test } from "vitest";
import * as spots from "../src/sales/sites/spots";
import type { Model } from "../src/shared/api";

const tower = {
  name: "Tower",
  zone: "Sha Tin",
  address: "1 Kiln Road",
  active: true,
} as Model["SavedSite"];
const blank = spots.spotOf({}, "acme");
const atTower = spots.atSite(blank, tower, "acme");

test("a site holds for its own customer alone", () => {
  expect(spots.waypointOf(atTower, "acme").site).toBe("Tower");
  expect(spots.waypointOf(atTower, "rival").site).toBeNull();
});

test("a gate may be added to a site's address, but another address takes the site off", () => {
  expect(spots.withAddress(atTower, "Gate 2, 1 Kiln Road", tower).site?.name).toBe("Tower");
  const elsewhere = spots.withAddress(atTower, "9 Pier Road", tower);
  expect(elsewhere).toMatchObject({ site: undefined, zone: "", lost: "Tower" });
});

test("a zone that was filled in follows the address, and a chosen one stays", () => {
  const town = spots.withZonesFound(spots.withAddress(blank, "Tai Po"), ["Tai Po"]);
  expect(town.zone).toBe("Tai Po");
  expect(spots.withZonesFound(spots.withAddress(town, "Tai Po Road"), []).zone).toBe("");
  expect(spots.withAddress(town, "Fanling").zone).toBe("");
  expect(spots.withZonesFound(spots.withZone(town, "North"), ["Tai Po"]).zone).toBe("North");
  expect(spots.withZonesFound(spots.withoutSite(atTower), []).zone).toBe("Sha Tin");
});

test("a site is found by its name or its own address, unless it was removed", () => {
  const typed = (address: string, book = [tower]) => spots.siteTyped({ ...blank, address }, book);
  expect([typed("ＴＯＷＥＲ"), typed("1 kiln road")]).toEqual([tower, tower]);
  expect(typed("1 Kiln Road", [tower, { ...tower, name: "Annex" }])).toBeUndefined();
  expect(typed("Tower", [{ ...tower, active: false }])).toBeUndefined();
});
