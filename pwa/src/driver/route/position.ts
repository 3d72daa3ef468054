/** Saving where the driver stands as a site's map pin. It is loaded when it is tapped. */

import { ApiError } from "../../shared/api";
import { t } from "../../shared/language";
import { askFirst } from "../../shared/ui/askFirst";
import { toast } from "../../shared/ui/Toasts";
import type { Logbook } from "../outbox/Logbook";
import type { MergedJob } from "../outbox/merging";
import type { Place, Site } from "./places";

// The server refuses a worse one too.
const WORST_ACCURACY_M = 50;
const PATIENCE_MS = 20_000;

export async function savePosition(
  logbook: Logbook,
  job: MergedJob,
  site: Site,
  line: Place["line"],
): Promise<void> {
  if (!(await isMeant(job, site, line))) return;
  const { latitude, longitude, accuracy } = await goodFix();
  const position = { latitude, longitude, accuracy_m: accuracy };
  await logbook.savePosition(job, { site_id: site.id, replaces: site.map_pin, ...position });
  toast(t("Your position is saved for {site}.", { site: site.name }));
}

/** A wrong pin sends every later lorry astray, so it asks unless the taps say that they are there. */
async function isMeant(job: MergedJob, site: Site, line: Place["line"]): Promise<boolean> {
  const title = t("Are you at {site} now?", { site: site.name });
  if (site.map_pin) {
    const text = t(
      "It has a map pin already. Every driver will be sent to where you stand instead.",
    );
    return askFirst({ title, text, yes: t("Replace the map pin") });
  }
  const delivering = job.lift_only || job.ticket.at_delivery_at;
  if (!job.waypoints?.length && line === (delivering ? "dropoff" : "pickup")) return true;
  const text = t("Every driver will be sent to where you stand.");
  return askFirst({ title, text, yes: t("Save my position") });
}

/** A phone's first fix is often a mast's, so this waits for a better one. */
export function goodFix(): Promise<GeolocationCoordinates> {
  const { geolocation } = navigator;
  const refused = t(
    "This app may not use your location. Allow it in the phone's settings, then try again.",
  );
  if (!geolocation) return Promise.reject(new ApiError(0, "no-position", refused));
  return new Promise((resolve, reject) => {
    let best = Infinity;
    const stop = () => {
      clearTimeout(timer);
      geolocation.clearWatch(watch);
    };
    const fail = (text: string) => {
      stop();
      reject(new ApiError(0, "no-position", text));
    };
    const timer = setTimeout(() => fail(poorFixText(best)), PATIENCE_MS);
    const watch = geolocation.watchPosition(
      ({ coords }) => {
        best = Math.min(best, coords.accuracy);
        if (coords.accuracy > WORST_ACCURACY_M) return;
        stop();
        resolve(coords);
      },
      ({ code, PERMISSION_DENIED }) => code === PERMISSION_DENIED && fail(refused),
      { enableHighAccuracy: true, maximumAge: 0 },
    );
    toast(t("Finding your position…"), "info");
  });
}

function poorFixText(metres: number): string {
  if (metres === Infinity)
    return t("Your phone found no position. Turn location on, and try in the open.");
  return t("Not saved: your position may be {metres} m out. Try again in the open.", {
    metres: Math.round(metres),
  });
}
