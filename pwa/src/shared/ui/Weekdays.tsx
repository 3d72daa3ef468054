import "./weekdays.css";
import { locale, t } from "../language";
import { CheckField } from "./Fields";

export const EVERY_DAY = [1, 2, 3, 4, 5, 6, 7];

// 2024 began on a Monday.
const weekdayText = (weekday: number) =>
  new Date(2024, 0, weekday).toLocaleDateString(locale(), { weekday: "short" });

export function weekdaysText(days: number[]): string {
  const [first = 0, last = 0] = [days[0], days.at(-1)];
  if (days.length === EVERY_DAY.length) return t("Every day");
  if (days.length > 2 && last - first + 1 === days.length)
    return `${weekdayText(first)}–${weekdayText(last)}`;
  return days.map(weekdayText).join(", ");
}

export function WeekdaysField(props: { name: string; label: string; value: number[] }) {
  return (
    <fieldset>
      <legend>{props.label}</legend>
      <div class="weekdays">
        {EVERY_DAY.map((day) => (
          <CheckField
            key={day}
            name={props.name}
            value={String(day)}
            label={weekdayText(day)}
            checked={props.value.includes(day)}
          />
        ))}
      </div>
    </fieldset>
  );
}
