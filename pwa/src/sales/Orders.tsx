import { useSearchParams } from "wouter-preact";
import { api, readAll } from "../shared/api";
import { t } from "../shared/language";
import { dayText } from "../shared/time";
import { DayPicker, useDay } from "../shared/ui/DayPicker";
import { Downloads } from "../shared/ui/Downloads";
import { Loaded } from "../shared/ui/Loaded";
import { PeriodPicker, usePeriod, useSearchChange } from "../shared/ui/PeriodPicker";
import { STATUSES, statusName } from "../shared/ui/Status";
import { Empty, Heading } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { OrderResults } from "./OrderResults";
import { OrderTable } from "./OrderTable";
import { NewOrderButton, OrderTabs, SearchBox, useSearch } from "./parts";
import { Waiting } from "./quotes/Waiting";

export default function Orders() {
  const [day, setDay] = useDay();
  const [q, search] = useSearch();
  const [params] = useSearchParams();
  const change = useSearchChange();
  const period = usePeriod("all");
  const status = STATUSES.find((known) => known === params.get("status"));
  const filtered = params.has("status") || params.has("first_day");
  const filters = filtered ? (
    <div class="row filters">
      <select
        aria-label={t("Status")}
        value={status ?? ""}
        onChange={({ currentTarget }) => change({ status: currentTarget.value })}
      >
        <option value="">{t("Any status")}</option>
        {STATUSES.map((one) => (
          <option key={one} value={one}>
            {statusName(one)}
          </option>
        ))}
      </select>
      <PeriodPicker period={period} anyDate />
      <button type="button" class="button quiet" onClick={() => setDay(day)}>
        {t("Clear the filter")}
      </button>
    </div>
  ) : (
    <div class="row">
      <DayPicker day={day} onChange={setDay} />
      <button type="button" class="button" onClick={() => change({ status: "" })}>
        {t("Filter")}
      </button>
    </div>
  );
  const query = q ? { q } : filtered && { ...period, ...(status && { status }) };
  return (
    <div class="stack">
      <Heading title={t("Orders")}>
        <NewOrderButton />
      </Heading>
      <OrderTabs />
      <Waiting />
      <div class="row apart">
        <SearchBox
          label={t("Order number, customer, plate or phone")}
          value={q}
          onChange={search}
        />
        {!q && filters}
      </div>
      {query ? <OrderResults query={query} /> : <DayOrders date={day} />}
    </div>
  );
}

function DayOrders({ date }: { date: string }) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/orders", { params: { query: { date, overnight: true, cursor } } });
  const live = useLive(() => readAll(page), [date], ["orders"]);
  const day = dayText(date);
  return (
    <Loaded live={live}>
      {(orders) => {
        if (!orders.length) return <Empty icon="list" title={t("No orders for {day}.", { day })} />;
        const count = orders.length;
        return (
          <>
            <div class="row apart">
              <h2>
                {count === 1
                  ? t("1 order on {day}", { day })
                  : t("{count} orders on {day}", { count, day })}
              </h2>
              <Downloads path={`/sheets/orders?date=${date}`} />
            </div>
            <OrderTable
              withCustomer
              day={date}
              orders={[...orders].sort((a, b) => Date.parse(a.start) - Date.parse(b.start))}
            />
          </>
        );
      }}
    </Loaded>
  );
}
