import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Loaded } from "../../shared/ui/Loaded";
import { useLive } from "../../shared/useLive";
import { inOffice, type Order, onOrder, useDriverNames } from "../parts";
import { siteNames } from "./book";
import { SiteFacts } from "./SiteFacts";

/** The saved sites that an order calls at, as the book now has them. */
export function OrderSites({ order }: { order: Order }) {
  const names = siteNames(order);
  return names.length ? <Sites order={order} names={names} /> : null;
}

function Sites({ order, names }: { order: Order; names: unknown[] }) {
  const params = onOrder(order.id);
  const load = () => read(api.GET("/api/v1/orders/{order_id}/sites", { params }));
  const live = useLive(load, [order.id, names], ["orders", "customers"]);
  const driverNames = useDriverNames();
  return (
    <section class="card stack">
      <div class="row apart">
        <h2>{t("Saved sites")}</h2>
        <Link href={inOffice() ? `/customers/${order.customer_id}` : "/sites"}>
          {t("All sites")}
        </Link>
      </div>
      <Loaded live={live}>
        {({ items }) =>
          items.map((site) => (
            <div key={site.id} class="stack tight">
              <h3>{site.name}</h3>
              <SiteFacts site={site} driverNames={driverNames} />
            </div>
          ))
        }
      </Loaded>
    </section>
  );
}
