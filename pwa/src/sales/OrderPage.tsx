import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { OrderInvoices } from "../billing/OrderInvoices";
import { Arrival, Trouble } from "../customer/Outlook";
import { Plate, Steps } from "../customer/Progress";
import { Rating } from "../customer/Rating";
import { isOver } from "../customer/stages";
import { LateReports } from "../planner/desk/LateReports";
import { PutRight } from "../planner/desk/PutRight";
import { api, type Model } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { PLANNERS } from "../shared/roles";
import { hasRole } from "../shared/session";
import { momentText } from "../shared/time";
import { Loaded } from "../shared/ui/Loaded";
import { OrderTickets } from "../shared/ui/OrderTickets";
import { Facts, Heading } from "../shared/ui/Text";
import { CancelDialog } from "./CancelDialog";
import { CancellingTerms, feeAmount } from "./CancellingTerms";
import { PriceLines } from "./Estimate";
import { OrderFiles } from "./files/OrderFiles";
import { History } from "./History";
import { OrderFacts } from "./OrderFacts";
import { OrderHold } from "./OrderHold";
import { OrderBadges } from "./OrderTable";
import { type Detail, inOffice, onOrder, useDetail } from "./parts";
import { RepeatDialog } from "./RepeatDialog";
import { Requests } from "./Requests";
import { OrderSites } from "./sites/OrderSites";
import { TrackingLink } from "./TrackingLink";

interface Props {
  detail: Detail;
  reload: () => void;
}

export default function OrderPage({ id }: { id: string }) {
  const live = useDetail(id);
  return <Loaded live={live}>{(detail) => <Page detail={detail} reload={live.reload} />}</Loaded>;
}

function Page({ detail, reload }: Props) {
  const { order } = detail;
  const rate = (body: Model["RatingForm"]) =>
    api.POST("/api/v1/orders/{order_id}/rating", { params: onOrder(order.id), body }).then(reload);
  return (
    <div class="stack sales-page one-order">
      <Heading title={t("Order {ref}", { ref: order.ref })}>
        <Actions detail={detail} reload={reload} />
      </Heading>
      {order.hire_id && (
        <p>
          <Link href={`/hires/${order.hire_id}`}>
            {t("Part of hire {ref}", { ref: `H${order.hire_id}` })}
          </Link>
          {order.tandem && ` · ${t("Tandem lift")}`}
        </p>
      )}
      <OrderHold order={order} />
      {inOffice() && <LateReports orderId={order.id} />}
      <Requests detail={detail} reload={reload} />
      <div class="order-page">
        <div class="stack">
          <OrderState detail={detail} />
          {order.status === "done" && (
            <Rating
              given={order}
              title={inOffice() ? t("Record the customer's rating") : t("How did we do?")}
              thanks={inOffice() ? t("The customer's rating") : t("Thank you for your rating")}
              save={rate}
            />
          )}
          <OrderTickets orderId={order.id} />
          <OrderFacts order={order} />
          <OrderFiles order={order} />
          <OrderSites order={order} />
        </div>
        <div class="stack">
          {order.status !== "cancelled" && <Price price={detail.price} />}
          <OrderInvoices orderId={order.id} />
          <TrackingLink detail={detail} reload={reload} />
          {inOffice() && <History orderId={order.id} />}
        </div>
      </div>
    </div>
  );
}

function Actions({ detail, reload }: Props) {
  const { order } = detail;
  const [dialog, open] = useState<"cancel" | "repeat">();
  const close = () => {
    open(undefined);
    reload();
  };
  return (
    <>
      {!isOver(order.status) && (
        <Link href={`/orders/${order.id}/change`} class="button">
          {t("Change")}
        </Link>
      )}
      <Link href={`/orders/new?again=${order.id}`} class="button">
        {t("Order again")}
      </Link>
      {inOffice() && !order.hire_id && (
        <button type="button" class="button" onClick={() => open("repeat")}>
          {t("Repeat")}
        </button>
      )}
      {!isOver(order.status) && (
        <button type="button" class="button danger" onClick={() => open("cancel")}>
          {t("Cancel order")}
        </button>
      )}
      {dialog === "cancel" && <CancelDialog detail={detail} onClose={close} />}
      {dialog === "repeat" && <RepeatDialog order={order} onClose={close} />}
    </>
  );
}

function OrderState({ detail }: { detail: Detail }) {
  const { order, progress } = detail;
  const open = !isOver(order.status);
  return (
    <section class="card stack">
      <div class="row apart">
        <OrderBadges order={order} />
        {progress.plate && <Plate plate={progress.plate} />}
      </div>
      {!inOffice() && <Trouble order={order} />}
      <Arrival order={order} />
      {(inOffice() || !order.hold) && <Steps progress={progress} />}
      {order.cancelled_at && (
        <p>{t("Notice was given on {time}.", { time: momentText(order.cancelled_at) })}</p>
      )}
      {order.cancelled_at && detail.cancellation_fee && (
        <p>
          {t("A late cancellation costs {fee}, unless the office waives it.", {
            fee: feeAmount(detail),
          })}
        </p>
      )}
      {inOffice() && (order.driver || order.subcontractor || order.out_reason) && (
        <Facts
          items={[
            [t("Driver"), order.driver_name],
            [t("Subcontractor"), order.subcontractor],
            [t("Why not our fleet"), order.out_reason],
          ]}
        />
      )}
      {inOffice() && (
        <div class="row">
          <PutRight order={order} />
        </div>
      )}
      {hasRole(PLANNERS) && order.status !== "cancelled" && (
        <Link href={`/board?date=${order.day}&job=${order.id}`}>{t("Show on the board")}</Link>
      )}
      {open && <CancellingTerms detail={detail} />}
    </section>
  );
}

function Price({ price }: { price: Detail["price"] }) {
  const none = inOffice()
    ? t("No rate card covers this class, so there is no price. Agree one with the customer.")
    : t("We have no listed price for this class. The office will quote you.");
  return (
    <section class="card stack tight">
      <div class="row apart">
        <h2>{t("Price as booked")}</h2>
        {price && <strong class="sum">{moneyText(price.total, price.currency)}</strong>}
      </div>
      <div class="muted">{price ? <PriceLines price={price} /> : none}</div>
    </section>
  );
}
