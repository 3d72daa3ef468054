import { language, locale, t } from "./language";
import { company } from "./session";

export function numberText(value: number, mostDecimals = 2): string {
  return value.toLocaleString(locale(), { maximumFractionDigits: mostDecimals });
}

/** The API gives money as decimal text. */
export function moneyText(amount: string | number): string {
  const style = { style: "currency", currency: company().currency } as const;
  return Number(amount).toLocaleString(locale(), style);
}

export function zoneText(name: string): string {
  if (language.value === "en") return name;
  return company().zones.find((zone) => zone.name === name)?.name_zh ?? name;
}

export function routeText(job: { pickup: string; dropoff: string; lift_only?: boolean }): string {
  const site = zoneText(job.dropoff);
  return job.lift_only ? t("{site}, lift only", { site }) : `${zoneText(job.pickup)} → ${site}`;
}
