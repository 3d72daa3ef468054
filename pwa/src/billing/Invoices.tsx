import { Link, useSearchParams } from "wouter-preact";
import { api, type Model, read } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { STAFF } from "../shared/roles";
import { hasRole } from "../shared/session";
import { dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Downloads } from "../shared/ui/Downloads";
import { FigureTable, Headlines, type TableColumn } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import { PeriodPicker, searchText, usePeriod, useSearchChange } from "../shared/ui/PeriodPicker";
import { Empty } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { usePages } from "../shared/usePages";
import { useCustomers } from "./customers";
import { Frame } from "./Frame";
import { XeroExport } from "./invoicing/Xero";
import { Batch } from "./sending/Batch";
import { INVOICE_STATES, StateBadge, stateName } from "./wording";

export default function Invoices() {
  const [search] = useSearchParams();
  const period = usePeriod("all");
  const customers = useCustomers();
  const query = {
    ...period,
    state: INVOICE_STATES.find((state) => state === search.get("state")),
    customer_id: Number(search.get("customer")) || undefined,
  };
  const page = (cursor?: string) =>
    api.GET("/api/v1/invoices", { params: { query: { ...query, cursor } } });
  const { live, more } = usePages(page, [query], ["bills"]);
  const sums = useLive(() => read(page()), [query.customer_id], ["bills"]);
  return (
    <Frame>
      {sums.data?.outstanding.map(({ currency, unpaid, overdue }) => (
        <Headlines
          key={currency}
          items={[
            [t("Unpaid"), moneyText(unpaid, currency)],
            [t("Overdue"), moneyText(overdue, currency)],
          ]}
        />
      ))}
      <div class="row apart">
        <div class="row bill-filters">
          <Filter
            name="state"
            label={t("Status")}
            any={t("Any status")}
            choices={INVOICE_STATES.map((state) => [state, stateName(state)])}
          />
          {hasRole(STAFF) && (
            <Filter
              name="customer"
              label={t("Customer")}
              any={t("Any customer")}
              choices={customers ?? []}
            />
          )}
          <PeriodPicker period={period} anyDate />
        </div>
        <div class="row">
          {hasRole(STAFF) ? (
            <>
              <Batch period={period} customerId={query.customer_id} />
              <XeroExport period={period} />
            </>
          ) : (
            <Link href="/bills/statement" class="button small">
              {t("Statement")}
            </Link>
          )}
          <Downloads path={`/invoices/download${searchText(query)}`} />
        </div>
      </div>
      <Loaded live={live}>
        {({ items }) =>
          items.length ? (
            <FigureTable rows={items} columns={columns(new Map(customers))} />
          ) : (
            <Empty icon="bill" title={t("No invoices to show.")} />
          )
        }
      </Loaded>
      {more && <Action run={more}>{t("Show more")}</Action>}
    </Frame>
  );
}

function Filter(props: { name: string; label: string; any: string; choices: [string, string][] }) {
  const [search] = useSearchParams();
  const change = useSearchChange();
  return (
    <select
      aria-label={props.label}
      value={search.get(props.name) ?? ""}
      onChange={({ currentTarget: { value } }) => change({ [props.name]: value })}
    >
      {[["", props.any], ...props.choices].map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

/** An invoice keeps the name that it was issued to, through a renaming or a merge. */
function Buyer({ then, now }: { then: string; now?: string }) {
  return (
    <span>
      {then} {now && now !== then && <small class="muted">{t("now {name}", { name: now })}</small>}
    </span>
  );
}

function columns(names: Map<string, string>): TableColumn<Model["InvoiceSummary"]>[] {
  const all: TableColumn<Model["InvoiceSummary"]>[] = [
    {
      heading: t("Number"),
      cell: (row) => <Link href={`/bills/invoices/${row.id}`}>{row.number}</Link>,
    },
    {
      heading: t("Customer"),
      text: true,
      cell: (row) => <Buyer then={row.customer} now={names.get(String(row.customer_id))} />,
    },
    { heading: t("Issued"), text: true, cell: (row) => dayText(row.issued_on, true) },
    { heading: t("Due"), text: true, cell: (row) => row.due_on && dayText(row.due_on, true) },
    { heading: t("Status"), text: true, cell: (row) => <StateBadge state={row.state} /> },
    { heading: t("Total"), cell: (row) => moneyText(row.total, row.currency) },
    {
      heading: t("Balance"),
      cell: (row) => Number(row.balance) !== 0 && moneyText(row.balance, row.currency),
    },
  ];
  return all.filter(({ heading }) => hasRole(STAFF) || heading !== t("Customer"));
}
