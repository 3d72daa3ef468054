import { Link } from "wouter-preact";
import { isOver, minutesLate, StageBadge, stageOf } from "../customer/stages";
import { hoursText, loadText } from "../customer/trip";
import { routeText } from "../shared/format";
import { t } from "../shared/language";
import { classText, metres, tonnes } from "../shared/requirements";
import { dayText, today } from "../shared/time";
import { HoldBadge, StatusBadge } from "../shared/ui/Status";
import { Badge } from "../shared/ui/Text";
import { inOffice, type Order, platesText } from "./parts";

interface Props {
  orders: Order[];
  withDay?: boolean;
  /** The day that is listed. An order of another, such as last night's, names its own. */
  day?: string;
  withCustomer: boolean;
}

export function OrderTable({ orders, withDay, day, withCustomer }: Props) {
  const year = today().slice(0, 4);
  return (
    <div class="table-box">
      <table class="order-table">
        <thead>
          <tr>
            <th>{t("Ref")}</th>
            <th>{t("When")}</th>
            {withCustomer && <th>{t("Customer")}</th>}
            <th>{t("Route")}</th>
            <th>{t("Load")}</th>
            <th>{t("Lorry")}</th>
            <th>{t("Status")}</th>
          </tr>
        </thead>
        <tbody>
          {orders.map((order) => (
            <tr key={order.id}>
              <td class="of-ref">
                <Link href={`/orders/${order.id}`}>{order.ref}</Link>
                {order.hire_id && <small class="muted"> H{order.hire_id}</small>}
              </td>
              <td class="of-when">
                {(withDay || (day && day !== order.day)) &&
                  `${dayText(order.day, !order.day.startsWith(year))} `}
                {hoursText(order)}
              </td>
              {withCustomer && <td class="of-customer">{order.customer}</td>}
              <td class="of-route">
                {routeText(order)}
                {order.hold && <small class="hold-reason">{order.hold.reason}</small>}
              </td>
              <td class="of-load">
                {loadText(order.nature)} <span class="muted">{liftText(order)}</span>
              </td>
              <td class="of-lorry">{lorryText(order)}</td>
              <td class="of-status">
                <OrderBadges order={order} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function OrderBadges({ order }: { order: Order }) {
  const open = !isOver(order.status);
  const { hold, status } = order;
  const minutes = inOffice() && !hold ? order.delay_minutes : minutesLate(order);
  return (
    <span class="row">
      {hold && <HoldBadge />}
      {hold?.acknowledged === false && <Badge tone="warn">{t("Not acknowledged")}</Badge>}
      {inOffice() ? (
        <StatusBadge status={status} />
      ) : (
        !hold && <StageBadge status={status} outlook={order.outlook} />
      )}
      {open && minutes && <Badge tone="warn">{t("{minutes} min late", { minutes })}</Badge>}
      {open && order.request_open && <Badge tone="warn">{t("Request waiting")}</Badge>}
      {open && order.reach_unconfirmed && <Badge tone="warn">{t("Reach not confirmed")}</Badge>}
    </span>
  );
}

export function liftText({ lift_t, radius_m, ton_metres }: Order): string {
  const [weight, reach] = [tonnes(lift_t), metres(radius_m)];
  if (weight && reach) return t("{weight} at {reach}", { weight, reach });
  return weight || classText(ton_metres ?? 0);
}

export function lorryText({ lorry, subcontractor, status }: Order): string | null {
  const plate = lorry && platesText([lorry]);
  if (inOffice()) return [plate, subcontractor].filter(Boolean).join(" · ");
  return stageOf(status) === "arranging" ? null : plate;
}
