import { useState } from "preact/hooks";
import { Link, useLocation, useSearchParams } from "wouter-preact";
import "./payments.css";
import { api, type Model, read } from "../../shared/api";
import { amountText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, today } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Downloads } from "../../shared/ui/Downloads";
import { FigureTable } from "../../shared/ui/Figures";
import { Loaded } from "../../shared/ui/Loaded";
import { useSearchChange } from "../../shared/ui/PeriodPicker";
import { Empty } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { useCustomers } from "../customers";
import { Frame } from "../Frame";
import { bands } from "./ageing";
import { PaymentDialog } from "./PaymentDialog";

const isDay = (day: string) => /^20\d\d-\d\d-\d\d$/.test(day);

/** Whole, since each currency's table ends in its total. */
async function readAgeing(date: string): Promise<Model["AgeingPage"]> {
  const page = (cursor?: string) =>
    read(api.GET("/api/v1/accounts", { params: { query: { date, cursor } } }));
  const report = await page();
  while (report.next) {
    const { items, next } = await page(report.next);
    report.items.push(...items);
    report.next = next;
  }
  return report;
}

export default function Accounts() {
  const [search] = useSearchParams();
  const [, navigate] = useLocation();
  const change = useSearchChange();
  const customers = useCustomers();
  const [paying, setPaying] = useState(false);
  const asked = search.get("date") ?? "";
  const date = isDay(asked) ? asked : today();
  const live = useLive(() => readAgeing(date), [date], ["bills"]);
  return (
    <Frame>
      <div class="row apart">
        <div class="row account-tools">
          <Action look="primary" run={() => setPaying(true)}>
            {t("Record a payment")}
          </Action>
          <select
            aria-label={t("Go to a customer")}
            onChange={({ currentTarget: { value } }) => navigate(`/bills/accounts/${value}`)}
          >
            <option value="">{t("Go to a customer")}</option>
            {customers?.map(([id, name]) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        </div>
        <div class="row account-tools">
          <input
            type="date"
            aria-label={t("As of")}
            value={date}
            onChange={({ currentTarget: { value } }) => isDay(value) && change({ date: value })}
          />
          <Downloads path={`/accounts/download?date=${date}`} />
        </div>
      </div>
      <Loaded live={live}>
        {(report) =>
          report.totals.length ? (
            report.totals.map((total) => (
              <Owed key={total.currency} report={report} total={total} />
            ))
          ) : (
            <Empty icon="bill" title={t("Nothing was owed on this day.")} />
          )
        }
      </Loaded>
      {paying && <PaymentDialog customers={customers} onClose={() => setPaying(false)} />}
    </Frame>
  );
}

function Owed({ report, total }: { report: Model["AgeingPage"]; total: Model["AgeingView"] }) {
  const { currency } = total;
  const day = dayText(report.day, true);
  return (
    <section class="stack">
      <h2>{t("Owed on {day} in {currency}, by days overdue", { day, currency })}</h2>
      <FigureTable
        rows={report.items.filter((row) => row.currency === currency)}
        columns={[
          {
            heading: t("Customer"),
            cell: (row) => <Link href={`/bills/accounts/${row.customer_id}`}>{row.customer}</Link>,
            total: t("Total"),
          },
          ...bands().map(([band, heading]) => ({
            heading,
            cell: (row: Model["CustomerAgeing"]) =>
              (Number(row[band]) !== 0 || band === "balance") && amountText(row[band], currency),
            total: amountText(total[band], currency),
          })),
        ]}
      />
    </section>
  );
}
