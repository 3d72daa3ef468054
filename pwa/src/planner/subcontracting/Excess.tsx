import { useEffect, useRef } from "preact/hooks";
import { Link, useSearchParams } from "wouter-preact";
import { api, type Model, read } from "../../shared/api";
import { moneyText, routeText } from "../../shared/format";
import { t } from "../../shared/language";
import { classText } from "../../shared/requirements";
import { nearDayText, spanText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { Downloads } from "../../shared/ui/Downloads";
import { HoldNotice } from "../../shared/ui/HoldNotice";
import { Loaded } from "../../shared/ui/Loaded";
import { StatusBadge } from "../../shared/ui/Status";
import { Badge, Empty, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { Frame } from "./Frame";
import { currentOffer, type ExcessOrder, History } from "./History";
import { OfferActions } from "./OfferActions";

function needsPlanner(order: ExcessOrder): boolean {
  if (order.hold?.stop_work) return false;
  const offer = currentOffer(order);
  if (offer?.state === "open") return offer.unreachable && !offer.seen_at;
  return offer?.state === "held" || order.status === "unfilled";
}

const GROUPS: [title: () => string, holds: (order: ExcessOrder) => boolean][] = [
  [() => t("Needs you"), needsPlanner],
  [
    () => t("Waiting for an answer"),
    (order) => order.status === "offered" && !order.hold && !needsPlanner(order),
  ],
  [
    () => t("On hold"),
    (order) => Boolean(order.hold) && ["offered", "unfilled"].includes(order.status),
  ],
  [() => t("With a subcontractor"), (order) => !["offered", "unfilled"].includes(order.status)],
];

export default function Excess() {
  const [day, setDay] = useDay();
  const live = useLive(
    () => read(api.GET("/api/v1/excess", { params: { query: { date: day } } })),
    [day],
    ["offers", "orders", "subcontractors"],
  );
  return (
    <Frame actions={<DayPicker day={day} onChange={setDay} />}>
      <Loaded live={live}>{(data) => <Day day={day} data={data} reload={live.reload} />}</Loaded>
    </Frame>
  );
}

function Day({ day, data, reload }: { day: string; data: Model["ExcessDay"]; reload: () => void }) {
  const current = data.orders.map(currentOffer);
  const held = current.filter((offer) => offer?.state === "held");
  const agreed = current.reduce(
    (sum, o) => sum + (o?.state === "accepted" && !o.old_currency ? +o.price : 0),
    0,
  );
  const others = data.unsettled.filter((other) => other.day !== day);
  const approveAll = () =>
    api.POST("/api/v1/excess/approve", { body: { date: day } }).finally(reload);
  return (
    <>
      {others.length > 0 && (
        <div class="row">
          <span class="muted">{t("Still open on other days:")}</span>
          {others.map((other) => (
            <Link key={other.day} href={`/subcontracting?date=${other.day}`} class="button small">
              {nearDayText(other.day)} <Badge tone="warn">{other.orders}</Badge>
            </Link>
          ))}
        </div>
      )}
      {data.cost_caveat && <Notice tone="warn">{data.cost_caveat}</Notice>}
      {!data.orders.length && (
        <Empty icon="handOver" title={t("Nothing is subcontracted on this day.")}>
          {t("When a plan leaves an order out, it is offered to your subcontractors from here.")}
        </Empty>
      )}
      {GROUPS.map(([title, holds], place) => {
        const orders = data.orders.filter(holds);
        return (
          orders.length > 0 && (
            <section key={place} class="stack">
              <div class="row apart">
                <h2>
                  {title()} <span class="muted">{orders.length}</span>
                </h2>
                {holds === needsPlanner && held.length > 1 && (
                  <Action look="primary" run={approveAll}>
                    {t("Approve all {count}", { count: held.length })}
                  </Action>
                )}
              </div>
              {orders.map((order) => (
                <OrderCard key={order.order_id} order={order} reload={reload} />
              ))}
            </section>
          )
        );
      })}
      {data.orders.length > 0 && (
        <div class="row apart">
          <strong>{t("Agreed for this day: {amount}", { amount: moneyText(agreed) })}</strong>
          <Downloads path={`/excess/sheet?date=${day}`} />
        </div>
      )}
    </>
  );
}

function OrderCard({ order, reload }: { order: ExcessOrder; reload: () => void }) {
  const [search] = useSearchParams();
  const card = useRef<HTMLElement>(null);
  const sought = search.get("order") === String(order.order_id);
  useEffect(() => {
    if (sought) card.current?.scrollIntoView({ block: "center" });
  }, [sought]);
  return (
    <article ref={card} class="card excess" aria-label={order.ref} aria-current={sought}>
      <div class="stack tight">
        <div class="row">
          <h3>
            <Link href={`/orders/${order.order_id}`}>{order.ref}</Link>
          </h3>
          <StatusBadge status={order.status} hold={order.hold} />
        </div>
        <p>
          <strong>{spanText(order.start, order.end)}</strong> {routeText(order)}
        </p>
        <p>{[classText(order.moment), order.customer].join(" · ")}</p>
        <small class="muted">{order.out_reason}</small>
      </div>
      <div class="stack tight">
        <History order={order} />
        <HoldNotice hold={order.hold} />
        {order.unfilled_reason && !order.hold && (
          <p class="notice tone-bad">{order.unfilled_reason}</p>
        )}
        <OfferActions order={order} reload={reload} />
      </div>
    </article>
  );
}
