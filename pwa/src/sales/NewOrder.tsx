import { useState } from "preact/hooks";
import { useLocation, useSearchParams } from "wouter-preact";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { Loaded } from "../shared/ui/Loaded";
import { Heading, Notice } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";
import { useLive } from "../shared/useLive";
import { onHire } from "./hires/hire";
import { OrderForm } from "./OrderForm";
import type { Body, HireTerms } from "./orderBody";
import { type Order, onOrder, readChoices } from "./parts";
import { Placing } from "./placing";

export default function NewOrder() {
  const [search] = useSearchParams();
  const [again, customer, day] = ["again", "customer", "date"].map(
    (name) => search.get(name) ?? undefined,
  );
  // Each way of starting an order has a draft of its own.
  const draft = `new-order:${JSON.stringify({ again, customer, day })}`;
  return <Start key={draft} draft={draft} again={again} customer={customer} day={day} />;
}

async function copyOf(id: string) {
  const params = onOrder(id);
  const [order, files] = await Promise.all([
    read(api.GET("/api/v1/orders/{order_id}", { params })),
    read(api.GET("/api/v1/orders/{order_id}/files", { params })),
  ]);
  return {
    // A price and an order number were for that job alone.
    order: { ...order, agreed_price: null, customer_ref: null },
    // Its weight is one crane's share, so it must not be booked for one crane.
    hire: order.tandem ? { lorries: await cranesOf(order), together: true } : {},
    hasFiles: files.items.length > 0,
  };
}

async function cranesOf({ hire_id, hire_day, cancelled_at }: Order): Promise<number> {
  const hire = await read(api.GET("/api/v1/hires/{hire_id}", { params: onHire(hire_id ?? 0) }));
  const lift = hire.orders.filter(
    (o) => o.hire_day === hire_day && o.cancelled_at === cancelled_at,
  );
  return Math.max(2, lift.length);
}

function Start(props: { draft: string; again?: string; customer?: string; day?: string }) {
  const { draft, again, customer, day } = props;
  const [, navigate] = useLocation();
  const [placing, setPlacing] = useState(() => new Placing(draft));
  const live = useLive(
    () => Promise.all([readChoices(), again ? copyOf(again) : undefined]),
    [],
    [],
  );

  const place = async (body: Body, hire?: HireTerms) => {
    const orders = await placing.place(body, hire);
    const { id, ref, hire_id } = orders[0] as Order;
    toast(hire_id ? t("The hire is booked.") : t("Order {ref} is placed.", { ref }));
    navigate(hire_id ? `/hires/${hire_id}` : `/orders/${id}`, { replace: true });
    return orders;
  };
  const startAfresh = () => {
    placing.forget();
    setPlacing(new Placing(draft));
  };
  return (
    <div class="narrow stack">
      <Heading title={again ? t("Order again") : t("New order")} />
      <Loaded live={live}>
        {([choices, copy]) => (
          <>
            {copy?.hasFiles && (
              <Notice tone="info">
                {t("Its files are not copied. Add them once the order is placed.")}
              </Notice>
            )}
            <OrderForm
              from={copy?.order ?? { customer }}
              hire={copy?.hire ?? {}}
              day={day}
              choices={choices}
              action={t("Place order")}
              submit={place}
              draft={draft}
              unanswered={placing.resumed}
              onAfresh={startAfresh}
            />
          </>
        )}
      </Loaded>
    </div>
  );
}
