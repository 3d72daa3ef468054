import { Link } from "wouter-preact";
import { PhoneLink } from "../customer/PhoneLink";
import { loadText, tripFacts } from "../customer/trip";
import { numberText } from "../shared/format";
import { t } from "../shared/language";
import { classText, figureFacts, metres, tonnes } from "../shared/requirements";
import { DoubtNotices } from "../shared/ui/Doubts";
import { Facts } from "../shared/ui/Text";
import { inOffice, mountingChoices, type Order, useDriverNames } from "./parts";

export function OrderFacts({ order }: { order: Order }) {
  const { site_phone, subcontract_cost } = order;
  const driverNames = useDriverNames();
  const customer = <Link href={`/customers/${order.customer_id}`}>{order.customer}</Link>;
  return (
    <section class="card stack">
      <h2>{t("The job")}</h2>
      <DoubtNotices doubts={order.doubts} />
      <Facts
        items={[
          [t("Customer"), inOffice() && customer],
          [t("Order number"), order.customer_ref],
          ...tripFacts(order),
          [order.tandem ? t("Weight, this crane's share") : t("Weight"), tonnes(order.lift_t)],
          [t("Reach"), metres(order.radius_m)],
          [t("Crane class"), order.ton_metres && classText(order.ton_metres)],
          ...figureFacts(order),
          [t("Crane type"), loadText(order.crane_type)],
          [t("Crane position"), new Map(mountingChoices()).get(order.mounting ?? "")],
          [t("Equipment"), order.features.map(loadText).join(", ")],
          [t("Preferred lorries"), order.preferred_lorries.join(", ")],
          [t("Only these lorries"), order.allowed_lorries?.join(", ")],
          [t("Barred drivers"), inOffice() && driverNames(order.barred_drivers)],
          [t("Priority"), order.priority],
          [t("Cost if subcontracted"), subcontract_cost !== null && numberText(subcontract_cost)],
          [t("Site contact"), order.site_contact],
          [
            t("Site phone"),
            site_phone && <PhoneLink phone={site_phone} phone_links={order.site_phone_links} />,
          ],
          [t("Notes"), order.notes && <span class="lines">{order.notes}</span>],
        ]}
      />
    </section>
  );
}
