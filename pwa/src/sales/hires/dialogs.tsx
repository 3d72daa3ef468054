import { useState } from "preact/hooks";
import { ReasonField } from "../../planner/desk/Reason";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { CheckField, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { inOffice } from "../parts";
import { HireFields } from "./HireFields";
import { daysOf, type Hire, ordersToCome, termsOfHire } from "./hire";
import { cancelHire, changeHire } from "./steps";

interface Props {
  hire: Hire;
  onClose: () => void;
}

export function FromDay({ hire, value }: { hire: Hire; value?: string }) {
  const choices = daysOf(ordersToCome(hire)).map((day) => [day, dayText(day)] as const);
  return (
    <SelectField name="from_day" label={t("From this day on")} value={value} choices={choices} />
  );
}

export function ExtendDialog({ hire, onClose }: Props) {
  const [terms] = useState(termsOfHire(hire));
  const submit = async (values: Values) => {
    const lorries = Number(values.text("lorries"));
    await changeHire(hire, {
      from_day: values.optional("from_day"),
      last_day: values.optional("last_day"),
      weekdays: values.list("weekdays").map(Number),
      // Or a day that was given its own number would lose it.
      lorries: lorries === terms.lorries ? null : lorries,
      same_crew: values.checked("same_crew"),
    });
    onClose();
  };
  return (
    <Dialog title={t("Days and lorries of hire {ref}", { ref: hire.ref })} onClose={onClose}>
      <Form submit={submit} action={t("Preview")}>
        <HireFields from={terms} now={terms} booked />
        {ordersToCome(hire).length > 0 && <FromDay hire={hire} />}
      </Form>
    </Dialog>
  );
}

export function CancelHireDialog({ hire, onClose }: Props) {
  const submit = async (values: Values) => {
    const [from_day, reason] = [values.optional("from_day"), values.optional("reason")];
    await cancelHire(hire, { from_day, reason, called_off: values.checked("called_off") });
    onClose();
  };
  return (
    <Dialog title={t("Cancel hire {ref}?", { ref: hire.ref })} onClose={onClose}>
      <Form submit={submit} action={t("Preview")}>
        <FromDay hire={hire} />
        <small class="muted">{t("To cancel one day alone, open its order.")}</small>
        {inOffice() && (
          <>
            <ReasonField usual={[t("The customer asked"), t("We had no lorry"), t("Weather")]} />
            <CheckField name="called_off" label={t("We are calling it off, so there is no fee")} />
          </>
        )}
      </Form>
    </Dialog>
  );
}
