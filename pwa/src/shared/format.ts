import { language, locale, t } from "./language";
import { company } from "./session";

export function numberText(value: number, mostDecimals = 2): string {
  return value.toLocaleString(locale(), { maximumFractionDigits: mostDecimals });
}

/** The API gives money as decimal text. */
export function moneyText(amount: string | number): string {
  return Number(amount).toLocaleString(locale(), inCurrency());
}

/** A chart, a headline or an estimate has no use for cents. */
export function wholeMoneyText(amount: number): string {
  const whole = { minimumFractionDigits: 0, maximumFractionDigits: 0 };
  return amount.toLocaleString(locale(), { ...inCurrency(), ...whole });
}

function inCurrency(): Intl.NumberFormatOptions {
  return { style: "currency", currency: company().currency };
}

export function zoneText(name: string): string {
  if (language.value === "en") return name;
  return company().zones.find((zone) => zone.name === name)?.name_zh ?? name;
}

export function routeText(job: { pickup: string; dropoff: string; lift_only?: boolean }): string {
  const site = zoneText(job.dropoff);
  return job.lift_only ? t("{site}, lift only", { site }) : `${zoneText(job.pickup)} → ${site}`;
}
