/** The places that a job calls at, and the way to each. */

import type { Model } from "../../shared/api";
import type { Job } from "../outbox/storage";

export type Site = Model["JobSiteView"];

export interface Place {
  line: "pickup" | "waypoints" | "dropoff";
  zone: string;
  address: string | null;
  note?: string | null;
  site?: Site | null;
}

/** In order. A job that an older release stored has no sites or further stops. */
export function placesOf(job: Job): Place[] {
  const end = (line: "pickup" | "dropoff"): Place => ({
    line,
    zone: job[line],
    address: job[`${line}_address`],
    site: job[`${line}_site`],
  });
  const between = (job.waypoints ?? []).map((place): Place => ({ line: "waypoints", ...place }));
  return [...(job.lift_only ? [] : [end("pickup")]), ...between, end("dropoff")];
}

/** Without its country, a map can take "Eastern" or "North" for anywhere in the world. */
export function wayTo({ zone, address, site }: Place, country?: string | null): string {
  const land =
    country && new Intl.DisplayNames("en", { type: "region", style: "short" }).of(country);
  const words = [...new Set([address, zone, land])].filter(Boolean).join(", ");
  const destination = site?.map_pin?.join() ?? words;
  return `https://www.google.com/maps/dir/?api=1&destination=${encodeURIComponent(destination)}`;
}
