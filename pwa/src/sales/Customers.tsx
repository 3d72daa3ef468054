import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { PhoneLink } from "../customer/PhoneLink";
import { ImportLink } from "../planner/sheets/ImportLink";
import { api } from "../shared/api";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Downloads } from "../shared/ui/Downloads";
import { Icon } from "../shared/ui/Icon";
import { Loaded } from "../shared/ui/Loaded";
import { Empty, Heading } from "../shared/ui/Text";
import { usePages } from "../shared/usePages";
import { CustomerDialog } from "./CustomerDialog";
import { CustomerTabs, SearchBox, useDriverNames, useSearch } from "./parts";
import { LikelyPairs } from "./Twins";

export default function Customers() {
  const [q, search] = useSearch();
  const [adding, setAdding] = useState(false);
  const page = (cursor?: string) =>
    api.GET("/api/v1/customers", { params: { query: { q: q || undefined, cursor } } });
  const { live, more } = usePages(page, [q], ["customers"]);
  const driverNames = useDriverNames();
  const none = q ? t("No customer matches “{words}”.", { words: q }) : t("No customers yet.");
  return (
    <div class="stack">
      <Heading title={t("Customers")}>
        <ImportLink kind="customers" />
        <Action look="primary" run={() => setAdding(true)}>
          <Icon name="plus" />
          {t("Add customer")}
        </Action>
      </Heading>
      <CustomerTabs />
      <LikelyPairs />
      <div class="row apart">
        <SearchBox label={t("Name or phone")} value={q} onChange={search} />
        <Downloads path="/sheets/customers" />
      </div>
      <Loaded live={live}>
        {({ items }) =>
          items.length ? (
            <div class="table-box">
              <table class="stacks">
                <thead>
                  <tr>
                    <th>{t("Customer")}</th>
                    <th>{t("Phone")}</th>
                    <th>{t("Priority")}</th>
                    <th>{t("Preferred lorries")}</th>
                    <th>{t("Barred drivers")}</th>
                  </tr>
                </thead>
                <tbody>
                  {items.map(({ id, name, ...terms }) => (
                    <tr key={id}>
                      <th scope="row">
                        <Link href={`/customers/${id}`}>{name}</Link>
                      </th>
                      <td data-label={t("Phone")}>{terms.phone && <PhoneLink {...terms} />}</td>
                      <td data-label={t("Priority")}>{terms.priority || null}</td>
                      <td data-label={t("Preferred lorries")}>
                        {terms.preferred_lorries.join(", ") || null}
                      </td>
                      <td data-label={t("Barred drivers")}>
                        {driverNames(terms.barred_drivers) || null}
                      </td>
                    </tr>
                  ))}
                </tbody>
              </table>
            </div>
          ) : (
            <Empty icon="people" title={none} />
          )
        }
      </Loaded>
      {more && <Action run={more}>{t("Show more")}</Action>}
      {adding && <CustomerDialog onClose={() => setAdding(false)} onSaved={live.reload} />}
    </div>
  );
}
