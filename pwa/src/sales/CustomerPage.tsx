import { useState } from "preact/hooks";
import { PhoneLink } from "../customer/PhoneLink";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Loaded } from "../shared/ui/Loaded";
import { Facts, Heading } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { CustomerDialog } from "./CustomerDialog";
import { MergeDialog } from "./MergeDialog";
import { OrderResults } from "./OrderResults";
import { NewOrderButton, useDriverNames } from "./parts";
import SiteBook from "./sites/SiteBook";
import { FormerNames } from "./Twins";

export default function CustomerPage({ id }: { id: string }) {
  const path = { customer_id: Number(id) };
  const load = () => read(api.GET("/api/v1/customers/{customer_id}", { params: { path } }));
  const live = useLive(load, [id], ["customers"]);
  const driverNames = useDriverNames();
  const [changing, setChanging] = useState(false);
  const [merging, setMerging] = useState(false);
  return (
    <Loaded live={live}>
      {(customer) => (
        <div class="stack">
          <Heading title={customer.name}>
            <Action run={() => setChanging(true)}>{t("Change")}</Action>
            <Action run={() => setMerging(true)}>{t("Merge…")}</Action>
            <NewOrderButton customer={customer.name} />
          </Heading>
          <div class="card">
            <Facts
              items={[
                [t("Phone"), customer.phone && <PhoneLink {...customer} />],
                [t("E-mail"), customer.email],
                [t("Address"), customer.address],
                [t("Priority"), customer.priority],
                [t("Preferred lorries"), customer.preferred_lorries.join(", ")],
                [t("Barred drivers"), driverNames(customer.barred_drivers)],
              ]}
            />
          </div>
          <FormerNames customer={customer} />
          <SiteBook customer={customer.name} />
          <h2>{t("Orders")}</h2>
          <OrderResults query={path} />
          {merging && <MergeDialog twin={customer} onClose={() => setMerging(false)} />}
          {changing && (
            <CustomerDialog
              customer={customer}
              onClose={() => setChanging(false)}
              onSaved={live.reload}
            />
          )}
        </div>
      )}
    </Loaded>
  );
}
