import { t } from "../../shared/language";
import { today } from "../../shared/time";
import { Field } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";

export function IssueDate() {
  return (
    <Field name="issued_on" label={t("Issue date")} type="date" value={today()} max={today()} />
  );
}

/** Today is left to the server, since this device's clock may be wrong. */
export function issueDateIn(values: Values): string | null {
  const day = values.optional("issued_on");
  return day === today() ? null : day;
}
