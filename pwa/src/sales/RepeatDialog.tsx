import { useState } from "preact/hooks";
import { api, newId, read } from "../shared/api";
import { t } from "../shared/language";
import { addDays, dayOf, now } from "../shared/time";
import { Dialog } from "../shared/ui/Dialog";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { toast } from "../shared/ui/Toasts";
import { WeekdaysField } from "../shared/ui/Weekdays";
import { type Order, onOrder } from "./parts";

const MONDAY_TO_SATURDAY = [1, 2, 3, 4, 5, 6];

export function RepeatDialog({ order, onClose }: { order: Order; onClose: () => void }) {
  const [key] = useState(newId);
  const first = addDays(dayOf(Math.max(Date.parse(order.start), now())), 1);
  const repeat = async (values: Values) => {
    const { items } = await read(
      api.POST("/api/v1/orders/{order_id}/repeat", {
        params: onOrder(order.id),
        headers: { "Idempotency-Key": key },
        body: {
          first_day: values.text("first_day"),
          last_day: values.text("last_day"),
          weekdays: values.list("weekday").map(Number),
        },
      }),
    );
    const count = items.length;
    toast(count === 1 ? t("1 order was made.") : t("{count} orders were made.", { count }));
    onClose();
  };
  return (
    <Dialog title={t("Repeat order {ref}", { ref: order.ref })} onClose={onClose}>
      <p class="muted">{t("Each day gets an order of its own, at the same times.")}</p>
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
      </Form>
    </Dialog>
  );
}
