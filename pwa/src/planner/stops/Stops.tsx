import "./stops.css";
import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Loaded } from "../../shared/ui/Loaded";
import { Empty, Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { StopCard } from "./StopCard";
import { StoppedOrders } from "./StoppedOrders";
import { type Call, type Ring, ToRing } from "./ToRing";

export default function Stops() {
  const live = useLive(() => read(api.GET("/api/v1/stops")), [], ["orders", "fleet"]);
  // An order that is dealt with leaves the list, but its customer may still need a call.
  const [calls, setCalls] = useState<Call[]>([]);
  const ring: Ring = (orders, news) =>
    setCalls((earlier) => [
      ...earlier.filter((call) => !orders.some(({ id }) => id === call.order.id)),
      ...orders
        .filter((order) => !order.customer_pushed)
        .map((order) => ({ order, news: news(order) })),
    ]);
  return (
    <div class="stack stops">
      <Heading title={t("Stop to work")}>
        <Link href="/board" class="button">
          {t("Back to the board")}
        </Link>
      </Heading>
      <Loaded live={live}>
        {({ stops, orders }) => (
          <>
            {stops.map((stop) => (
              <StopCard key={stop.id} stop={stop} orders={orders} ring={ring} />
            ))}
            <ToRing calls={calls} orders={orders} />
            {orders.length > 0 && <StoppedOrders orders={orders} ring={ring} />}
            {!orders.length && (
              <Empty icon="check" title={t("No order is waiting because of a stop.")}>
                {!stops.length && t("To stop all work, press Trouble on the board.")}
              </Empty>
            )}
          </>
        )}
      </Loaded>
    </div>
  );
}
