import { t } from "../../shared/language";
import { Icon } from "../../shared/ui/Icon";
import type { Order } from "./StoppedOrders";

export interface Call {
  order: Order;
  news: string;
}
export type Ring = (orders: Order[], news: (order: Order) => string) => void;

/** The customers whom no push reaches, each with what to tell them. */
export function ToRing({ calls, orders }: { calls: Call[]; orders: Order[] }) {
  const waiting = orders
    .filter((order) => !order.customer_pushed)
    .filter((order) => order.hold || !calls.some((call) => call.order.id === order.id))
    .map((order) => ({ order, news: order.hold ? t("On hold") : t("The stop is over") }));
  const dealtWith = calls.filter(
    (call) => !waiting.some(({ order }) => order.id === call.order.id),
  );
  const all = [...dealtWith, ...waiting];
  const whom = ({ order }: Call) => `${order.customer} ${order.phone}`;
  const customers = [...new Map(all.map((call) => [whom(call), call.order]))];
  if (!all.length) return null;
  return (
    <details class="card to-ring" open={calls.length > 0}>
      <summary>{t("Customers to ring: {count}", { count: customers.length })}</summary>
      <p class="muted">{t("They have no notifications turned on, so they have not been told.")}</p>
      <ul>
        {customers.map(([key, { customer, phone, call_url }]) => {
          const theirs = all.filter((call) => whom(call) === key);
          return (
            <li key={key}>
              <div>
                <b>{customer}</b>
                {[...new Set(theirs.map(({ news }) => news))].map((news) => (
                  <small key={news}>
                    <b>{news}</b> ·{" "}
                    {theirs
                      .flatMap((call) => (call.news === news ? call.order.ref : []))
                      .join(", ")}
                  </small>
                ))}
              </div>
              {call_url ? (
                <a class="button small" href={call_url}>
                  <Icon name="phone" /> {phone}
                </a>
              ) : (
                <small class="muted">{t("No phone number")}</small>
              )}
            </li>
          );
        })}
      </ul>
    </details>
  );
}
