import { t } from "../../shared/language";
import { addDays, dayOf, MINUTE_MS } from "../../shared/time";
import { Notice } from "../../shared/ui/Text";
import { EVERY_DAY } from "../../shared/ui/Weekdays";
import { type Body, extraDays } from "../orderBody";
import { fill } from "../TimeFields";
import { tick } from "./HireFields";

/** "Extra days" is one job through the nights, which few who choose it mean. */
export function NonStop({ typed, canHire }: { typed?: Body; canHire: boolean }) {
  const days = typed?.start ? extraDays(typed) : 0;
  if (!typed || days < 1) return null;
  const hours = Math.round((Date.parse(typed.end) - Date.parse(typed.start)) / MINUTE_MS / 60);
  const makeHire = (form: HTMLFormElement | null) => {
    fill(form, { extra_days: "", last_day: addDays(dayOf(typed.start), days) });
    tick(form, EVERY_DAY);
    const last = form?.elements.namedItem("last_day") as HTMLInputElement;
    last.closest("details")?.setAttribute("open", "");
    last.scrollIntoView({ block: "center" });
  };
  return (
    <Notice tone="warn">
      <div class="stack tight">
        <span>
          {t("This is one job of {hours} hours, worked and charged through every night.", {
            hours,
          })}
        </span>
        {canHire ? (
          <div class="row">
            <button type="button" class="button" onClick={(e) => makeHire(e.currentTarget.form)}>
              {t("Book these hours each day instead")}
            </button>
          </div>
        ) : (
          <span>
            {t("For the same hours each day, save one day and then repeat or extend it.")}
          </span>
        )}
      </div>
    </Notice>
  );
}
