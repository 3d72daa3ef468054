import { useLocation } from "wouter-preact";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { addDays, dayOf, now } from "../shared/time";
import { Dialog } from "../shared/ui/Dialog";
import { CheckField, Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { toast } from "../shared/ui/Toasts";
import { WeekdaysField } from "../shared/ui/Weekdays";
import { MONDAY_TO_SATURDAY } from "./hires/HireFields";
import { type Order, onOrder } from "./parts";

export function RepeatDialog({ order, onClose }: { order: Order; onClose: () => void }) {
  const [, navigate] = useLocation();
  const first = addDays(dayOf(Math.max(Date.parse(order.start), now())), 1);
  const repeat = async (values: Values) => {
    const { items } = await read(
      api.POST("/api/v1/orders/{order_id}/repeat", {
        params: onOrder(order.id),
        body: {
          first_day: values.text("first_day"),
          last_day: values.text("last_day"),
          weekdays: values.list("weekday").map(Number),
          same_crew: values.checked("same_crew"),
        },
      }),
    );
    toast(t("The hire is booked."));
    navigate(`/hires/${items[0]?.hire_id}`);
  };
  return (
    <Dialog title={t("Repeat order {ref}", { ref: order.ref })} onClose={onClose}>
      <p class="muted">{t("It becomes a hire, with an order for each day at the same times.")}</p>
      <Form submit={repeat} action={t("Make the orders")}>
        <div class="columns">
          <Field name="first_day" type="date" label={t("First day")} value={first} required />
          <Field
            name="last_day"
            type="date"
            label={t("Last day")}
            value={addDays(first, 6)}
            required
          />
        </div>
        <WeekdaysField name="weekday" label={t("On these days")} value={MONDAY_TO_SATURDAY} />
        <CheckField name="same_crew" label={t("Same crew: one lorry and driver throughout")} />
      </Form>
    </Dialog>
  );
}
