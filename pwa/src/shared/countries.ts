/** The countries that a company can be in. Their names are the browser's own. */

import { api, type Model, read } from "./api";
import { locale } from "./language";
import { company } from "./session";
import type { Choice } from "./ui/Fields";

export type Country = Model["CountryView"];

export const HONG_KONG = "HK";

export const loadCountries = async () => (await read(api.GET("/api/v1/countries"))).countries;

export function countryChoices(countries: Country[]): Choice[] {
  const names = new Intl.DisplayNames(locale(), { type: "region" });
  return countries
    .map(({ code }): Choice => [code, names.of(code) ?? code])
    .sort((a, b) => a[1].localeCompare(b[1], locale()));
}

/** Browsers know some zones by older names, as Asia/Calcutta, and the newest not at all. */
function browsersName(timeZone?: string): string | undefined {
  try {
    return new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

export const timeZonesOf = (country: Country) => country.time_zones.filter(browsersName);

/** The country's only zone, or else the device's if that is one of its own. */
export function likelyTimeZone(country: Country): string | undefined {
  const [zones, here] = [timeZonesOf(country), browsersName()];
  return zones.length === 1 ? zones[0] : zones.find((zone) => browsersName(zone) === here);
}

export function countryOfDevice(countries: Country[]): Country | undefined {
  const here = browsersName();
  return (
    countries.find(({ time_zones }) => time_zones.some((zone) => zone === here)) ??
    countries.find(({ time_zones }) => time_zones.some((zone) => browsersName(zone) === here))
  );
}

/** Only such a firm is asked for names in Chinese. */
export function writesChinese(): boolean {
  const region = company().country;
  return Boolean(region) && new Intl.Locale(`und-${region}`).maximize().language === "zh";
}
