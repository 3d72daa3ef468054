/** A customer's book of sites, as the screens read it. */

import { api, type Model, readAll } from "../../shared/api";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { useLive } from "../../shared/useLive";
import { inOffice } from "../parts";
import "./sites.css";

export type Site = Model["SavedSite"];

/** With the removed ones. The office names the customer. */
export function useBook(customer?: string) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/sites", { params: { query: { customer: customer || undefined, cursor } } });
  const load = async () => (inOffice() && !customer ? [] : readAll(page));
  return useLive(load, [customer], ["customers", "fleet", "settings"]);
}

export const pinText = ({ latitude, longitude }: Site): string =>
  latitude === null ? "" : `${latitude.toFixed(6)}, ${longitude?.toFixed(6)}`;

/** Short enough for one line of the order form. */
export function limitsText({ max_gvw_t, allowed_lorries, barred_drivers }: Site): string {
  return [
    max_gvw_t && t("Site limit {tonnes} t", { tonnes: numberText(max_gvw_t) }),
    allowed_lorries && t("Lorries let in: {count}", { count: allowed_lorries.length }),
    barred_drivers?.length && t("Barred: {count}", { count: barred_drivers.length }),
  ]
    .filter(Boolean)
    .join(" · ");
}

/** Of the saved sites that an order calls at, in turn. */
export function siteNames({ pickup_site, waypoints, dropoff_site }: Model["OrderView"]): string[] {
  const between = waypoints?.map(({ site }) => site) ?? [];
  return [pickup_site, ...between, dropoff_site].flatMap((name) => name ?? []);
}
