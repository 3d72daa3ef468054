import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { useLive } from "../../shared/useLive";
import { History } from "./History";

/** Who has been asked about an order, for the board. */
export function OfferSummary({ orderId }: { orderId: number }) {
  const params = { path: { order_id: orderId } };
  const { data: order } = useLive(
    () => read(api.GET("/api/v1/orders/{order_id}/offers", { params })),
    [orderId],
    ["offers", "orders"],
  );
  if (!order || !(order.offers.length || order.unfilled_reason)) return null;
  return (
    <section class="stack tight">
      <h3>{t("Offers")}</h3>
      <History order={order} />
      {order.unfilled_reason && <p class="fault">{order.unfilled_reason}</p>}
    </section>
  );
}
