import { useState } from "preact/hooks";
import { api } from "../../shared/api";
import { t } from "../../shared/language";
import { addDays, dayText, today } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Notice } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { isUnderWay, refresh } from "../board/day";
import type { Order } from "./StoppedOrders";
import type { Ring } from "./ToRing";

interface Props {
  orders: Order[];
  ring: Ring;
  onClose: () => void;
}

const ticked = (orders: Order[]) => orders.map(({ id, start }) => ({ id, start }));

export function RebookDialog({ orders, ring, onClose }: Props) {
  const [toDate, setToDate] = useState(false);
  const count = orders.length;
  const rebook = async (values: Values) => {
    const [days, day] = [values.number("days"), values.optional("day")];
    const body = { orders: ticked(orders), days, day };
    await api.POST("/api/v1/stops/rebook", { body }).finally(refresh);
    ring(orders, (order) =>
      t("Rebooked to {day}", { day: dayText(day ?? addDays(order.day, days ?? 0)) }),
    );
    toast(t("Orders rebooked: {count}.", { count }));
    onClose();
  };
  const way = (byDate: boolean, label: string) => (
    <button
      type="button"
      class="button"
      aria-pressed={toDate === byDate}
      onClick={() => setToDate(byDate)}
    >
      {label}
    </button>
  );
  return (
    <Dialog title={t("Orders to rebook: {count}", { count })} onClose={onClose}>
      <div class="columns">
        {way(false, t("Some days later"))}
        {way(true, t("To one date"))}
      </div>
      <Form action={t("Rebook them")} submit={rebook}>
        {toDate ? (
          <Field key="day" name="day" label={t("Date")} type="date" min={today()} required />
        ) : (
          <Field key="days" name="days" label={t("Days later")} inputMode="numeric" required />
        )}
        <p>{t("Each keeps its times, and is planned again on its new day.")}</p>
        <UnderWay orders={orders} />
      </Form>
    </Dialog>
  );
}

export function CancelDialog({ orders, ring, onClose }: Props) {
  const count = orders.length;
  const cancel = async () => {
    await api.POST("/api/v1/stops/cancel", { body: { orders: ticked(orders) } }).finally(refresh);
    ring(orders, () => t("Cancelled"));
    toast(t("Orders cancelled: {count}.", { count }));
    onClose();
  };
  return (
    <Dialog title={t("Orders to cancel: {count}", { count })} onClose={onClose}>
      <Form action={t("Cancel them, free of charge")} submit={cancel}>
        <p>{orders.map(({ ref }) => ref).join(", ")}</p>
        <UnderWay orders={orders} />
      </Form>
    </Dialog>
  );
}

function UnderWay({ orders }: { orders: Order[] }) {
  const refs = orders.flatMap((order) => (isUnderWay(order) ? order.ref : [])).join(", ");
  return refs ? (
    <Notice tone="warn">
      {t(
        "Under way: {refs}. The job is taken from its driver, and the work so far is not billed. Agree first what happens to the load.",
        { refs },
      )}
    </Notice>
  ) : null;
}
