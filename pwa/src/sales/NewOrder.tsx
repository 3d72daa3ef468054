import { useState } from "preact/hooks";
import { useLocation, useSearchParams } from "wouter-preact";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { Loaded } from "../shared/ui/Loaded";
import { Heading } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";
import { useLive } from "../shared/useLive";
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

function Start(props: { draft: string; again?: string; customer?: string; day?: string }) {
  const { draft, again, customer, day } = props;
  const [, navigate] = useLocation();
  const [placing, setPlacing] = useState(() => new Placing(draft));
  const copied = () =>
    again ? read(api.GET("/api/v1/orders/{order_id}", { params: onOrder(again) })) : undefined;
  const live = useLive(() => Promise.all([readChoices(), copied()]), [], []);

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
        {([choices, earlier]) => (
          <OrderForm
            // A price and an order number were for that job alone.
            from={earlier ? { ...earlier, agreed_price: null, customer_ref: null } : { customer }}
            hire={{}}
            day={day}
            choices={choices}
            action={t("Place order")}
            submit={place}
            draft={draft}
            unanswered={placing.resumed}
            onAfresh={startAfresh}
          />
        )}
      </Loaded>
    </div>
  );
}
