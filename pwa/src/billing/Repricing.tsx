import { useState } from "preact/hooks";
import { Link, useLocation } from "wouter-preact";
import { api, type Model, read } from "../shared/api";
import { moneyText, numberText } from "../shared/format";
import { t } from "../shared/language";
import { PLANNERS } from "../shared/roles";
import { company, hasRole } from "../shared/session";
import { dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { askFirst } from "../shared/ui/askFirst";
import { Loaded } from "../shared/ui/Loaded";
import { PeriodPicker, usePeriod } from "../shared/ui/PeriodPicker";
import { Badge, Empty, Heading, Notice } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";
import { useLive } from "../shared/useLive";
import { useCustomers } from "./customers";
import { BackLink } from "./Frame";
import { sumOf } from "./wording";

type Row = Model["RepricedOrder"];

/** On the pages where rates are changed, since booked work does not follow by itself. */
export const RepricingNotice = () => (hasRole(PLANNERS) ? <OtherRates /> : null);

function OtherRates() {
  const { data } = useLive(() => read(api.GET("/api/v1/repricing")), [], ["bills"]);
  if (!data?.orders.length) return null;
  const count = `${numberText(data.orders.length)}${data.complete ? "" : "+"}`;
  return (
    <Notice tone="info">
      <span>
        {t("Orders that keep the rates they were booked on: {count}.", { count })}{" "}
        <Link href="/bills/repricing">{t("Reprice booked work")}</Link>
      </span>
    </Notice>
  );
}

export default function Repricing() {
  const [period, customers] = [usePeriod("all"), useCustomers()];
  const [customer_id, setCustomer] = useState<number>();
  const query = { ...period, customer_id };
  const load = () => read(api.GET("/api/v1/repricing", { params: { query } }));
  const live = useLive(load, [query], ["bills", "orders"]);
  return (
    <div class="stack bills">
      <BackLink to="/bills/rates" label={t("Rate cards")} />
      <Heading title={t("Reprice booked work")} />
      <p class="muted">
        {t("An order keeps the rates that it was booked on. Tick those that should have today's.")}
      </p>
      <div class="row">
        <PeriodPicker period={period} anyDate />
        <div class="row bill-filters">
          <select
            aria-label={t("Customer")}
            onChange={({ currentTarget }) => setCustomer(Number(currentTarget.value) || undefined)}
          >
            <option value="">{t("All customers")}</option>
            {customers?.map(([id, name]) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        </div>
      </div>
      <Loaded live={live}>
        {(found) =>
          found.orders.length ? (
            <Choice {...found} />
          ) : (
            <Empty icon="bill" title={t("All of these orders are on today's rates.")} />
          )
        }
      </Loaded>
    </div>
  );
}

function Choice({ orders, complete, rates }: Model["RepricingView"]) {
  const [, navigate] = useLocation();
  const [ticked, setTicked] = useState<number[]>([]);
  const chosen = orders.filter(({ order_id }) => ticked.includes(order_id));
  const all = chosen.length === orders.length;
  const toggle = (id: number) =>
    setTicked(ticked.includes(id) ? ticked.filter((other) => other !== id) : [...ticked, id]);
  const reprice = async () => {
    const sure = await askFirst({
      title: t("Reprice these orders?"),
      text: t("Their old rates are not kept. Customers are told of a new price for work to come."),
      yes: t("Reprice"),
    });
    if (!sure) return;
    const body = { order_ids: chosen.map(({ order_id }) => order_id), seen: rates };
    const done = await read(api.POST("/api/v1/repricing", { body }));
    toast(t("Orders moved to today's rates: {count}.", { count: done.orders.length }));
    navigate("/bills/rates");
  };
  const alike = chosen.every(({ currency_before }) => currency_before === company().currency);
  const before = moneyText(sumOf(chosen.map((row) => row.before ?? 0)));
  return (
    <>
      {!complete && (
        <Notice tone="warn">{t("More jobs wait than are shown. Choose a shorter period.")}</Notice>
      )}
      <div class="card bill-repriced">
        <label class="check">
          <input
            type="checkbox"
            checked={all}
            onChange={() => setTicked(all ? [] : orders.map(({ order_id }) => order_id))}
          />
          <strong>{t("All jobs")}</strong>
          <span class="muted">{t("Before tax")}</span>
        </label>
        {orders.map((row) => (
          <label key={row.order_id} class="check">
            <input
              type="checkbox"
              checked={chosen.includes(row)}
              onChange={() => toggle(row.order_id)}
            />
            <span>
              <b>{row.customer}</b>{" "}
              <span class="muted">
                {dayText(row.day)} · {row.ref}
              </span>{" "}
              {row.closed && <Badge tone="plain">{t("To bill")}</Badge>}{" "}
              {row.adjusted && <Badge tone="warn">{t("Adjusted by hand")}</Badge>}
            </span>
            <Change row={row} />
          </label>
        ))}
      </div>
      <div class="card row apart bill-bar">
        <div>
          {alike && <div class="muted">{t("Now {amount}", { amount: before })}</div>}
          <strong>{moneyText(sumOf(chosen.map(({ after }) => after)))}</strong>
        </div>
        <Action look="primary" disabled={!chosen.length} run={reprice}>
          {t("Reprice ({count})", { count: chosen.length })}
        </Action>
      </div>
    </>
  );
}

function Change({ row }: { row: Row }) {
  const before = row.before === null ? "–" : moneyText(row.before, row.currency_before);
  const after = moneyText(row.after);
  const taxes = { before: row.tax_percent_before, after: row.tax_percent_after };
  return (
    <span class="figure">
      {before !== after && <span class="muted">{before} → </span>}
      <b>{after}</b>
      {taxes.before !== taxes.after ? (
        <small>{t("Tax from {before}% to {after}%", taxes)}</small>
      ) : (
        before === after && <small class="muted">{t("Only its other terms change")}</small>
      )}
    </span>
  );
}
