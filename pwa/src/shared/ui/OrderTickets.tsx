import { api, read } from "../api";
import { t } from "../language";
import { useLive } from "../useLive";
import { Notice } from "./Text";
import { Ticket } from "./Ticket";

/** A card for each of an order's tickets, and nothing while it has none. */
export function OrderTickets({ orderId }: { orderId: number }) {
  const params = { path: { order_id: orderId } };
  const load = () => read(api.GET("/api/v1/orders/{order_id}/tickets", { params }));
  const { data } = useLive(load, [orderId], ["orders"]);
  return (
    <>
      {data?.items.map((ticket, place) => (
        <section key={place} class="card stack">
          <h2>{t("Job ticket")}</h2>
          {ticket.former_holder && (
            <Notice tone="warn">
              {t("From {holder}, who no longer has this job.", { holder: ticket.former_holder })}
            </Notice>
          )}
          <Ticket ticket={ticket} />
        </section>
      ))}
    </>
  );
}
