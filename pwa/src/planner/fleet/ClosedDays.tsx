import { useState } from "preact/hooks";
import { api, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { dayText, today } from "../../shared/time";
import { CheckField, Field } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { WeekdaysField } from "../../shared/ui/Weekdays";
import { RecordDialog } from "./Records";

type Closed = Model["ClosedDaysView"];

export function isClosed({ weekdays, dates }: Closed, day: string): boolean {
  return weekdays.includes(new Date(day).getUTCDay() || 7) || dates.includes(day);
}

export function ClosedDaysDialog({ closed, onClose }: { closed: Closed; onClose: () => void }) {
  const [blanks, setBlanks] = useState(1);
  const past = closed.dates.filter((day) => day < today());
  const save = (values: Values) => {
    const weekdays = values.list("weekdays").map(Number);
    const dates = [...past, ...values.list("kept"), ...values.list("added")];
    return api.PATCH("/api/v1/closed-days", { body: { weekdays, dates } });
  };
  return (
    <RecordDialog
      title={t("Closed days")}
      onClose={onClose}
      save={save}
      onInput={(values) => setBlanks((count) => Math.max(count, values.list("added").length + 1))}
    >
      <p class="muted">
        {t(
          "On a closed day, only drivers who are called in get jobs. Subcontractors can still work, and a night job may run into it.",
        )}
      </p>
      <WeekdaysField name="weekdays" label={t("Closed every week on")} value={closed.weekdays} />
      {closed.dates.length > past.length && (
        <fieldset>
          <legend>{t("Also closed on")}</legend>
          <div class="columns">
            {closed.dates.slice(past.length).map((day) => (
              <CheckField key={day} name="kept" value={day} label={dayText(day, true)} checked />
            ))}
          </div>
        </fieldset>
      )}
      <div class="columns">
        {Array.from({ length: blanks }, (_, place) => (
          <Field
            key={place}
            name="added"
            label={t("Add a date")}
            type="date"
            min="2000-01-01"
            max="2099-12-31"
          />
        ))}
      </div>
    </RecordDialog>
  );
}
