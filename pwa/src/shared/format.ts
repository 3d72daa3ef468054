import { language, locale, t } from "./language";
import { company } from "./session";

export function numberText(value: number, mostDecimals = 2): string {
  return value.toLocaleString(locale(), { maximumFractionDigits: mostDecimals });
}

/** The API gives money as decimal text. A record may be in a currency that the company has left. */
export function moneyText(amount: string | number, currency?: string | null): string {
  return Number(amount).toLocaleString(locale(), {
    ...inCurrency(currency),
    ...decimalsFor(amount, currency),
  });
}

/** Without the currency's sign, for a column that names it once. */
export function amountText(amount: string | number, currency?: string | null): string {
  return Number(amount).toLocaleString(locale(), decimalsFor(amount, currency));
}

export function decimalsOf(currency?: string | null): number {
  const own = new Intl.NumberFormat("en", inCurrency(currency)).resolvedOptions();
  return own.minimumFractionDigits ?? 2;
}

/** The currency's own, or more where the amount has them, so that showing it never rounds it. */
function decimalsFor(amount: string | number, currency?: string | null): Intl.NumberFormatOptions {
  const thousandths = Math.round(Number(amount) * 1000);
  const needed = thousandths % 10 ? 3 : thousandths % 1000 ? 2 : 0;
  const digits = Math.max(needed, decimalsOf(currency));
  return { minimumFractionDigits: digits, maximumFractionDigits: digits };
}

/** A chart, a headline or an estimate has no use for cents. */
export function wholeMoneyText(amount: number, currency?: string | null): string {
  const whole = { minimumFractionDigits: 0, maximumFractionDigits: 0 };
  return amount.toLocaleString(locale(), { ...inCurrency(currency), ...whole });
}

function inCurrency(currency?: string | null): Intl.NumberFormatOptions {
  return { style: "currency", currency: currency ?? company().currency };
}

export function zoneText(name: string): string {
  if (language.value === "en") return name;
  return company().zones.find((zone) => zone.name === name)?.name_zh ?? name;
}

export function routeText(job: { pickup: string; dropoff: string; lift_only?: boolean }): string {
  const site = zoneText(job.dropoff);
  return job.lift_only ? t("{site}, lift only", { site }) : `${zoneText(job.pickup)} → ${site}`;
}
