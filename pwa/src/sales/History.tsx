import { api, readAll } from "../shared/api";
import { t } from "../shared/language";
import { momentText } from "../shared/time";
import { Loaded } from "../shared/ui/Loaded";
import { useLive } from "../shared/useLive";
import { onOrder } from "./parts";

export function History({ orderId }: { orderId: number }) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/orders/{order_id}/history", {
      params: { ...onOrder(orderId), query: { cursor } },
    });
  const live = useLive(() => readAll(page), [orderId], ["orders"]);
  return (
    <section class="card stack tight" aria-labelledby="order-history">
      <h2 id="order-history">{t("History")}</h2>
      <Loaded live={live}>
        {(entries) =>
          entries.length ? (
            <ol class="order-history">
              {entries.map(({ id, at, by, message }) => (
                <li key={id}>
                  <p class="lines">{message}</p>
                  <small class="muted">{by ? `${momentText(at)} · ${by}` : momentText(at)}</small>
                </li>
              ))}
            </ol>
          ) : (
            <p class="muted">{t("Nothing has been recorded.")}</p>
          )
        }
      </Loaded>
    </section>
  );
}
