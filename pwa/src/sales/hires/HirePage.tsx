import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { hoursText, tripFacts } from "../../customer/trip";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Facts, Heading } from "../../shared/ui/Text";
import { Confirmation } from "../Confirmation";
import { PriceLines } from "../Estimate";
import { OrderFiles } from "../files/OrderFiles";
import { liftText, lorryText, OrderBadges } from "../OrderTable";
import { inOffice, type Order } from "../parts";
import { OrderSites } from "../sites/OrderSites";
import { CancelHireDialog, ExtendDialog } from "./dialogs";
import { daysOf, type Hire, liveOrders, ordersToCome, useHire, usualOf } from "./hire";

export default function HirePage({ id }: { id: string }) {
  const live = useHire(id);
  return <Loaded live={live}>{(hire) => <Page hire={hire} reload={live.reload} />}</Loaded>;
}

function Page({ hire, reload }: { hire: Hire; reload: () => void }) {
  const [dialog, open] = useState<"extend" | "cancel">();
  const close = () => {
    open(undefined);
    reload();
  };
  const [live, toCome] = [liveOrders(hire), ordersToCome(hire)];
  const usual = usualOf(hire, [...toCome, ...live, ...hire.orders]) as Order;
  const days = daysOf(live);
  const span = [...new Set([days[0], days.at(-1)])].flatMap((day) => (day ? dayText(day) : []));
  const customer = <Link href={`/customers/${usual.customer_id}`}>{usual.customer}</Link>;
  return (
    <div class="stack sales-page one-order">
      <Heading title={t("Hire {ref}", { ref: hire.ref })}>
        {toCome.length > 0 && (
          <Link href={`/hires/${hire.id}/change`} class="button">
            {t("Change")}
          </Link>
        )}
        {live.length > 0 && (
          <button type="button" class="button" onClick={() => open("extend")}>
            {t("Days and lorries")}
          </button>
        )}
        {hire.confirmation.whatsapp_url && (
          <a class="button" href={hire.confirmation.whatsapp_url} target="_blank" rel="noreferrer">
            WhatsApp
          </a>
        )}
        {toCome.length > 0 && (
          <button type="button" class="button danger" onClick={() => open("cancel")}>
            {t("Cancel days")}
          </button>
        )}
      </Heading>
      <div class="order-page">
        <div class="stack">
          <section class="card stack">
            {(hire.same_crew || hire.together) && (
              <div class="row">
                {hire.same_crew && <Badge tone="info">{t("Same crew")}</Badge>}
                {hire.together && <Badge tone="info">{t("Tandem lift")}</Badge>}
              </div>
            )}
            <Facts
              items={[
                [t("Customer"), inOffice() && customer],
                [t("When"), span.join(" – ") || t("Cancelled")],
                ...tripFacts(usual).slice(1),
                [t("Each lorry"), liftText(usual)],
                [t("Order number"), usual.customer_ref],
              ]}
            />
          </section>
          {hire.price && live.length > 0 && (
            <section class="card stack tight">
              <div class="row apart">
                <h2>{t("Price as booked")}</h2>
                <strong class="sum">{moneyText(hire.price.total, hire.price.currency)}</strong>
              </div>
              <div class="muted">
                <PriceLines price={hire.price} />
              </div>
            </section>
          )}
          <OrderFiles order={usual} wholeHire />
          <OrderSites order={usual} />
          <Confirmation orderId={usual.id} confirmation={hire.confirmation} reload={reload} />
        </div>
        <Days hire={hire} />
      </div>
      {dialog === "extend" && <ExtendDialog hire={hire} onClose={close} />}
      {dialog === "cancel" && <CancelHireDialog hire={hire} onClose={close} />}
    </div>
  );
}

function Days({ hire }: { hire: Hire }) {
  return (
    <section class="card hire-days" aria-label={t("Days")}>
      {daysOf(hire.orders).map((day) => (
        <div key={day}>
          <h3>{dayText(day)}</h3>
          {hire.orders
            .filter((order) => order.day === day)
            .map((order) => (
              <Link key={order.id} href={`/orders/${order.id}`} class="row apart">
                <span>
                  {hoursText(order)}
                  <small class="muted">
                    {[order.ref, lorryText(order), inOffice() && order.driver_name]
                      .filter(Boolean)
                      .join(" · ")}
                  </small>
                </span>
                <span class="row">
                  {hire.differing.includes(order.id) && <Badge tone="plain">{t("Differs")}</Badge>}
                  <OrderBadges order={order} />
                </span>
              </Link>
            ))}
        </div>
      ))}
    </section>
  );
}
