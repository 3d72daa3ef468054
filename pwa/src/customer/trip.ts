import type { Model } from "../shared/api";
import { numberText, zoneText } from "../shared/format";
import { t } from "../shared/language";
import { dayOf, MINUTE_MS, nearDayText, spanText } from "../shared/time";

type Trip = Pick<
  Model["TrackingView"],
  "pickup" | "dropoff" | "pickup_address" | "dropoff_address" | "nature" | "lift_only" | Times
> & { waypoints?: Model["WaypointView"][] };
type Times = "start" | "end" | "earliest_start" | "latest_start" | "time_open";

export function whenText(trip: Pick<Trip, Times>): string {
  return `${nearDayText(dayOf(trip.start))} ${hoursText(trip)}`;
}

/** Until a start is chosen in its window, no time must look like a promise. */
export function hoursText(trip: Pick<Trip, Times>): string {
  if (!trip.time_open) return spanText(trip.start, trip.end);
  const hours = (Date.parse(trip.end) - Date.parse(trip.start)) / MINUTE_MS / 60;
  return t("{hours} h, starting {window}", {
    hours: numberText(hours, 2),
    window: windowText(trip),
  });
}

function windowText({ earliest_start, latest_start }: Pick<Trip, Times>): string {
  return earliest_start && latest_start ? spanText(earliest_start, latest_start) : "";
}

/** Loads are stored in lower case. */
export function loadText(nature: string | null): string {
  return nature ? nature.charAt(0).toUpperCase() + nature.slice(1) : "";
}

/** When, where and what, for `Facts`. */
export function tripFacts(trip: Trip): [string, string][] {
  const place = (zone: string, address: string | null) =>
    address ? `${zoneText(zone)} · ${address}` : zoneText(zone);
  const dropoff = place(trip.dropoff, trip.dropoff_address);
  const places: [string, string][] = trip.lift_only
    ? [[t("Lift only, at"), dropoff]]
    : [
        [t("From"), place(trip.pickup, trip.pickup_address)],
        ...(trip.waypoints ?? []).map(({ zone, address, note }, index): [string, string] => [
          t("Stop {number}", { number: index + 1 }),
          [place(zone, address), note].filter(Boolean).join(" · "),
        ]),
        [t("To"), dropoff],
      ];
  return [
    [t("When"), whenText(trip)],
    [t("Asked to start"), trip.time_open ? "" : windowText(trip)],
    ...places,
    [t("Load"), loadText(trip.nature)],
  ];
}
