import { api, type Model, readAll } from "../../shared/api";
import { hints } from "../../shared/hints";
import { t } from "../../shared/language";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";

export type Lorry = Model["LorryView"];
export type Driver = Model["DriverView"];
export interface FleetData {
  lorries: Lorry[];
  drivers: Driver[];
}

export const atCursor = (cursor?: string) => ({ params: { query: { cursor } } });
export const byText = (a: string, b: string) => a.localeCompare(b, "en", { numeric: true });

/** Those in use first. */
export function useFleet() {
  const load = async (): Promise<FleetData> => {
    const [lorries, drivers] = await Promise.all([
      readAll((cursor) => api.GET("/api/v1/lorries", atCursor(cursor))),
      readAll((cursor) => api.GET("/api/v1/drivers", atCursor(cursor))),
    ]);
    lorries.sort((a, b) => +b.active - +a.active || byText(a.plate, b.plate));
    drivers.sort((a, b) => +b.active - +a.active || byText(a.code, b.code));
    return { lorries, drivers };
  };
  return useLive(load, [], ["fleet"]);
}

/** Says so, and has this screen fetch again without waiting for the server's hint. */
export function saved(text = t("Saved.")): void {
  hints.set({ topic: null, date: null, own: true });
  toast(text);
}

export function removedText({ deleted }: Model["Removal"], name: string): string {
  return deleted
    ? t("{name} is deleted.", { name })
    : t("{name} has history, so it is kept as retired.", { name });
}

/** Blind to letter case, spaces and full-width characters, as the server is. */
export function matchKey(text: string): string {
  return text.normalize("NFKC").toLowerCase().replace(/\s/g, "");
}

export function driverText({ code, name }: Driver): string {
  return name && name !== code ? `${name} (${code})` : code;
}

export function craneTypeText(type: string): string {
  if (type === "knuckle") return t("knuckle");
  return type === "telescopic" ? t("telescopic") : type;
}

export function craneTypesOf({ lorries, drivers }: FleetData): string[] {
  const used = [...lorries.map((one) => one.crane_type), ...drivers.flatMap((d) => d.crane_types)];
  return [...new Set(["knuckle", "telescopic", ...used])].filter((type) => type !== null);
}
