import { useSearchParams } from "wouter-preact";
import "../styles/period.css";
import { t } from "../language";
import { addDays, dayText, settledToday } from "../time";

export type Period = { first_day: string; last_day: string };

const monthStart = (day: string) => `${day.slice(0, 8)}01`;
const monthOf = (day: string): Period => ({
  first_day: monthStart(day),
  last_day: addDays(monthStart(addDays(monthStart(day), 31)), -1),
});
const since = (first_day: string): Period => ({ first_day, last_day: settledToday() });

const PRESETS = {
  all: [() => t("Any date"), () => ({ first_day: "2000-01-01", last_day: "2099-12-31" })],
  week: [() => t("Last 7 days"), () => since(addDays(settledToday(), -6))],
  thirty: [() => t("Last 30 days"), () => since(addDays(settledToday(), -29))],
  ninety: [() => t("Last 90 days"), () => since(addDays(settledToday(), -89))],
  month: [() => t("This month"), () => monthOf(settledToday())],
  lastMonth: [() => t("Last month"), () => monthOf(addDays(monthStart(settledToday()), -1))],
  year: [() => t("This year"), () => since(`${settledToday().slice(0, 4)}-01-01`)],
} satisfies Record<string, [() => string, () => Period]>;
type Preset = keyof typeof PRESETS;

const samePeriod = (a: Period, b: Period) =>
  a.first_day === b.first_day && a.last_day === b.last_day;
export const isAllTime = (period: Period) => samePeriod(period, PRESETS.all[1]());
/** A period, and whatever else is set, as the end of an address. */
export const searchText = (query: Period) =>
  `?${new URLSearchParams(Object.entries(query).filter(([, value]) => value !== undefined))}`;
export function periodText({ first_day, last_day }: Period): string {
  const first = dayText(first_day, first_day.slice(0, 4) !== last_day.slice(0, 4));
  return [...(first_day === last_day ? [] : [first]), dayText(last_day, true)].join(" – ");
}
const isDay = (day: string) => /^20\d\d-\d\d-\d\d$/.test(day) && !Number.isNaN(Date.parse(day));

/** The period in the address, or else the usual one. */
export function usePeriod(usual: Preset): Period {
  const [search] = useSearchParams();
  const first_day = search.get("first_day") ?? "";
  const last_day = search.get("last_day") ?? "";
  return isDay(first_day) && isDay(last_day) ? { first_day, last_day } : PRESETS[usual][1]();
}

/** Changes some of the address's parameters and keeps the rest. */
export function useSearchChange(): (changes: Record<string, string>) => void {
  const [search, setSearch] = useSearchParams();
  return (changes) => setSearch({ ...Object.fromEntries(search), ...changes }, { replace: true });
}

export function PeriodPicker({ period, anyDate }: { period: Period; anyDate?: boolean }) {
  const change = useSearchChange();
  const presets = (Object.keys(PRESETS) as Preset[]).filter((name) => anyDate || name !== "all");
  const chosen = presets.find((name) => samePeriod(period, PRESETS[name][1]()));
  const field = (name: keyof Period, label: string) => (
    <input
      type="date"
      aria-label={label}
      value={period[name]}
      onChange={({ currentTarget: { value } }) =>
        isDay(value) && change({ ...period, [name]: value })
      }
    />
  );
  return (
    <div class="period no-print">
      <select
        aria-label={t("Period")}
        value={chosen ?? ""}
        onChange={({ currentTarget: { value } }) => change(PRESETS[value as Preset][1]())}
      >
        {presets.map((name) => (
          <option key={name} value={name}>
            {PRESETS[name][0]()}
          </option>
        ))}
        {!chosen && <option value="">{t("Chosen days")}</option>}
      </select>
      {!isAllTime(period) && field("first_day", t("First day"))}
      {!isAllTime(period) && field("last_day", t("Last day"))}
    </div>
  );
}
