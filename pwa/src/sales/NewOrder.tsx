import { useState } from "preact/hooks";
import { useLocation, useSearchParams } from "wouter-preact";
import { ApiError, api, newId, read } from "../shared/api";
import { t } from "../shared/language";
import { Loaded } from "../shared/ui/Loaded";
import { Heading } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";
import { useLive } from "../shared/useLive";
import { OrderForm } from "./OrderForm";
import type { Body } from "./orderBody";
import { onOrder, readChoices } from "./parts";

export default function NewOrder() {
  const [, navigate] = useLocation();
  const [search] = useSearchParams();
  const again = search.get("again");
  // However often this form is sent, it makes one order.
  const [key] = useState(newId);
  const copied = () =>
    again ? read(api.GET("/api/v1/orders/{order_id}", { params: onOrder(again) })) : undefined;
  const live = useLive(() => Promise.all([readChoices(), copied()]), [again], []);

  const place = async (body: Body) => {
    const headers = { "Idempotency-Key": key };
    const order = await read(api.POST("/api/v1/orders", { body, headers })).catch(explainReuse);
    toast(t("Order {ref} is placed.", { ref: order.ref }));
    navigate(`/orders/${order.id}`, { replace: true });
    return order;
  };
  return (
    <div class="narrow stack">
      <Heading title={again ? t("Order again") : t("New order")} />
      <Loaded live={live}>
        {([choices, earlier]) => (
          <OrderForm
            from={earlier ?? { customer: search.get("customer") ?? undefined }}
            day={search.get("date") ?? undefined}
            choices={choices}
            action={t("Place order")}
            submit={place}
          />
        )}
      </Loaded>
    </div>
  );
}

/** An earlier try arrived, though its answer did not. */
function explainReuse(error: unknown): never {
  if (!(error instanceof ApiError && error.code === "key-reused")) throw error;
  const placed = t("Your first try did place the order. Open it from Orders to change it.");
  throw new ApiError(error.status, error.code, placed);
}
