import { useEffect, useRef } from "preact/hooks";
import { t } from "../../shared/language";
import { CheckField, Field, SelectField } from "../../shared/ui/Fields";
import { WeekdaysField } from "../../shared/ui/Weekdays";
import type { HireTerms } from "../orderBody";

export const MONDAY_TO_SATURDAY = [1, 2, 3, 4, 5, 6];
const LORRIES = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

interface Props {
  from: Partial<HireTerms>;
  /** As the fields now stand. */
  now?: Partial<HireTerms>;
  /** A booked hire does not become a tandem lift, or stop being one. */
  booked?: boolean;
  firstDay?: string;
}

export function tick(within: Element | null, weekdays: number[]): void {
  for (const box of within?.querySelectorAll<HTMLInputElement>("[name=weekdays]") ?? []) {
    if (weekdays.includes(Number(box.value)) && !box.checked) box.click();
  }
}

/** A hire's days and lorries. Read them with `termsOf`. */
export function HireFields({ from, now, booked, firstDay }: Props) {
  const many = (now?.lorries ?? 1) > 1;
  const box = useRef<HTMLDivElement>(null);
  // Or a hire that starts on a Sunday would lose its first day.
  useEffect(() => {
    if (firstDay && now?.last_day) tick(box.current, [new Date(firstDay).getUTCDay() || 7]);
  }, [firstDay, Boolean(now?.last_day)]);
  // Hidden, not removed, so that a draft can fill them.
  return (
    <div ref={box} class="stack hire-fields">
      <div class="columns in-pairs">
        <Field name="last_day" type="date" label={t("Last day")} value={from.last_day} />
        <SelectField
          name="lorries"
          label={t("Lorries each day")}
          value={from.lorries ?? 1}
          choices={LORRIES.map((count) => [count, String(count)])}
        />
      </div>
      <div class="stack tight" hidden={!now?.last_day}>
        <WeekdaysField
          name="weekdays"
          label={t("On these days")}
          value={from.weekdays ?? MONDAY_TO_SATURDAY}
        />
        <CheckField
          name="same_crew"
          label={t("Same crew: one lorry and driver throughout")}
          checked={from.same_crew}
        />
      </div>
      <div class="stack tight" hidden={!many || booked}>
        <CheckField
          name="together"
          label={t("Together: the cranes share one lift")}
          checked={from.together}
        />
        <small class="muted">
          {now?.together
            ? t("Give the weight and reach of the crane that takes the largest share.")
            : t("The weight and reach above are for each lorry.")}
        </small>
      </div>
    </div>
  );
}
