import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import type { Model } from "../../shared/api";
import { routeText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, spanText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { StatusBadge } from "../../shared/ui/Status";
import { Badge } from "../../shared/ui/Text";
import { isUnderWay } from "../board/day";
import { CancelDialog, RebookDialog } from "./dialogs";
import type { Ring } from "./ToRing";

export type Order = Model["StoppedOrder"];

const DIALOGS = { rebook: RebookDialog, cancel: CancelDialog };

export function StoppedOrders({ orders, ring }: { orders: Order[]; ring: Ring }) {
  const [ticks, setTicks] = useState<number[]>([]);
  // It keeps the orders as they were when it opened, so that the server can tell if they changed.
  const [opened, open] = useState<{ kind: keyof typeof DIALOGS; orders: Order[] }>();
  const ticked = orders.filter(({ id }) => ticks.includes(id));
  const box = (some: Order[], label: string) => {
    const on = some.length > 0 && some.every((order) => ticked.includes(order));
    const others = ticked.filter((order) => !some.includes(order));
    const toggle = () => setTicks([...others, ...(on ? [] : some)].map(({ id }) => id));
    return (
      <input
        type="checkbox"
        aria-label={label}
        checked={on}
        disabled={!some.length}
        onChange={toggle}
      />
    );
  };
  const Chosen = opened && DIALOGS[opened.kind];
  return (
    <>
      {[...new Set(orders.map(({ day }) => day))].map((day) => {
        const ofDay = orders.filter((order) => order.day === day);
        // A lorry may be on site with a load, so such a job is ticked only on its own.
        const unstarted = ofDay.filter((order) => !isUnderWay(order));
        return (
          <section key={day} class="card stopped-day" aria-label={dayText(day)}>
            <div class="row">
              {box(unstarted, t("Tick all that have not started on {day}", { day: dayText(day) }))}
              <h2>{dayText(day)}</h2>
              <span class="muted">{t("Tick the day for all that have not started.")}</span>
            </div>
            <ul>
              {ofDay.map((order) => (
                <li key={order.id}>
                  {box([order], order.ref)}
                  <OrderLine order={order} />
                </li>
              ))}
            </ul>
          </section>
        );
      })}
      <div class="row stopped-actions">
        <b>{t("Ticked: {count}", { count: ticked.length })}</b>
        <Action
          look="primary"
          disabled={!ticked.length}
          run={() => open({ kind: "rebook", orders: ticked })}
        >
          {t("Rebook…")}
        </Action>
        <Action disabled={!ticked.length} run={() => open({ kind: "cancel", orders: ticked })}>
          {t("Cancel orders…")}
        </Action>
      </div>
      {Chosen && <Chosen orders={opened.orders} ring={ring} onClose={() => open(undefined)} />}
    </>
  );
}

function OrderLine({ order }: { order: Order }) {
  return (
    <div>
      <span>
        <b>{spanText(order.start, order.end)}</b>{" "}
        <Link href={`/orders/${order.id}`}>{order.ref}</Link>
      </span>
      <span>{order.customer}</span>
      <span class="muted">{routeText(order)}</span>
      <span class="muted">{order.holder}</span>
      <span class="row">
        {isUnderWay(order) && <StatusBadge status={order.status} />}
        {order.hold ? (
          <StatusBadge status={order.status} hold={order.hold} />
        ) : (
          !isUnderWay(order) && <Badge tone="warn">{t("Past its start")}</Badge>
        )}
      </span>
    </div>
  );
}
