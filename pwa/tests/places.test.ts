import { afterEach, expect, test, vi } from "vitest";
import type { Job } from "../src/driver/outbox/storage";
import { type Place, placesOf, wayTo } from "../src/driver/route/places";
import { goodFix } from "../src/driver/route/position";

const older = { pickup: "Eastern", dropoff: "North", pickup_address: "3 Kiln Road" } as Job;
const destination = (place: unknown, country?: string) =>
  new URL(wayTo(place as Place, country)).searchParams.get("destination");

afterEach(() => vi.useRealTimers());

test("a job from an older release has its two ends, and further stops go between them", () => {
  const zones = (job: object) => placesOf({ ...older, ...job }).map(({ zone }) => zone);
  expect(zones({})).toEqual(["Eastern", "North"]);
  const waypoints = [{ zone: "Tai Po" }, { zone: "Sha Tin" }];
  expect(zones({ waypoints })).toEqual(["Eastern", "Tai Po", "Sha Tin", "North"]);
  expect(zones({ lift_only: true })).toEqual(["North"]);
});

test("the way is to the map pin, or else to the address in its zone and country", () => {
  const [pickup, dropoff] = placesOf(older);
  expect(destination(pickup, "HK")).toBe("3 Kiln Road, Eastern, Hong Kong");
  expect(destination(dropoff)).toBe("North");
  expect(destination({ ...pickup, site: { map_pin: [22.38, 114.2] } }, "HK")).toBe("22.38,114.2");
});

function fixAfter(...reports: ({ accuracy: number } | { code: number })[]) {
  vi.useFakeTimers();
  type Listener = (report: object) => void;
  const watchPosition = (found: Listener, failed: Listener) => {
    for (const report of reports) {
      setTimeout(() =>
        "code" in report ? failed({ ...report, PERMISSION_DENIED: 1 }) : found({ coords: report }),
      );
    }
  };
  vi.stubGlobal("navigator", { geolocation: { watchPosition, clearWatch() {} } });
  const outcome = goodFix().catch((error) => error.message);
  vi.runAllTimers();
  return outcome;
}

test("a position waits for a good fix, and otherwise says what to do", async () => {
  expect(await fixAfter({ accuracy: 900 }, { accuracy: 12 })).toEqual({ accuracy: 12 });
  expect(await fixAfter({ accuracy: 900 }, { accuracy: 80 })).toMatch("may be 80 m out");
  expect(await fixAfter({ code: 2 })).toMatch("found no position");
  expect(await fixAfter({ code: 1 })).toMatch("Allow it in the phone's settings");
});
