import { numberText } from "../shared/format";
import { t } from "../shared/language";
import { addDays, MINUTE_MS, timeText, today } from "../shared/time";
import { Field } from "../shared/ui/Fields";
import { type Body, shownTimes } from "./orderBody";
import { inOffice, type Order } from "./parts";

interface Props {
  from: Partial<Order>;
  typed?: Body;
  changing?: Order;
  day?: string;
  /** The form is for every day of a hire. */
  dayless?: boolean;
}

const HOUR_MS = 60 * MINUTE_MS;

/** Sets fields as typing would, so that the draft and the estimate follow. */
export function fill(form: HTMLFormElement | null, values: Record<string, string>): void {
  for (const [name, value] of Object.entries(values)) {
    const field = form?.elements.namedItem(name) as HTMLInputElement;
    field.value = value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

function later(time: string, ms: number): string {
  return new Date(Date.parse(`2000-01-01T${time}Z`) + ms).toISOString().slice(11, 16);
}

/** The order form's day and hours, with a window for those who ask for one. */
export function TimeFields({ from, typed, changing, day, dayless }: Props) {
  const first = shownTimes(from);
  const now = typed?.start ? typed : from;
  const length = now.start && now.end ? Date.parse(now.end) - Date.parse(now.start) : 4 * HOUR_MS;
  const { start, end, latest } = shownTimes(now);
  const preset = (label: string, earliest: string, until: string) => (
    <button
      type="button"
      class="button small"
      onClick={({ currentTarget }) =>
        fill(currentTarget.form, {
          start: earliest,
          end: later(earliest, length),
          latest_start: until,
        })
      }
    >
      {label}
    </button>
  );
  const hours = numberText(Math.round(length / HOUR_MS / 0.01) / 100);
  return (
    <>
      <div class={`columns of-time ${dayless ? "dayless" : ""}`}>
        <Field
          name="day"
          type="date"
          label={t("Day")}
          value={changing?.day ?? day ?? addDays(today(), 1)}
          min={inOffice() || changing ? "2000-01-01" : today()}
          max="2099-12-24"
          // "Tomorrow" is another day by the time a draft comes back.
          data-kept={changing ? undefined : ""}
          required
        />
        <Field name="start" type="time" label={t("Start")} value={first.start} required />
        <Field
          name="end"
          type="time"
          label={t("End")}
          value={first.end}
          hint={end < start ? t("On the next day") : undefined}
          required
        />
      </div>
      <input
        type="hidden"
        name="asked"
        value={from.asked_start ? timeText(from.asked_start) : ""}
      />
      <details open={Boolean(first.latest) || undefined}>
        <summary>{t("Flexible start")}</summary>
        <div class="stack tight">
          <div class="row">
            {preset(t("Morning"), "08:00", "11:00")}
            {preset(t("Afternoon"), "13:00", "16:00")}
            {preset(t("All day"), "08:00", "16:00")}
            {latest && preset(t("Exact time"), start, "")}
          </div>
          <Field
            name="latest_start"
            type="time"
            label={t("Latest start")}
            value={first.latest}
            hint={
              latest
                ? t("It lasts {hours} h, and starts at any time from {start} to {latest}.", {
                    hours,
                    start,
                    latest,
                  })
                : t("The plan then chooses the time, and tells you.")
            }
          />
        </div>
      </details>
    </>
  );
}
