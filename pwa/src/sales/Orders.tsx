import { api, readAll } from "../shared/api";
import { t } from "../shared/language";
import { dayText } from "../shared/time";
import { DayPicker, useDay } from "../shared/ui/DayPicker";
import { Downloads } from "../shared/ui/Downloads";
import { Loaded } from "../shared/ui/Loaded";
import { Empty, Heading } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { OrderResults } from "./OrderResults";
import { OrderTable } from "./OrderTable";
import { NewOrderButton, OrderTabs, SearchBox, useSearch } from "./parts";

export default function Orders() {
  const [day, setDay] = useDay();
  const [q, search] = useSearch();
  return (
    <div class="stack">
      <Heading title={t("Orders")}>
        <NewOrderButton />
      </Heading>
      <OrderTabs />
      <div class="row apart">
        <SearchBox label={t("Ref, customer, plate or phone")} value={q} onChange={search} />
        {!q && <DayPicker day={day} onChange={setDay} />}
      </div>
      {q ? <OrderResults query={{ q }} /> : <DayOrders date={day} />}
    </div>
  );
}

function DayOrders({ date }: { date: string }) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/orders", { params: { query: { date, cursor } } });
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
              orders={[...orders].sort((a, b) => Date.parse(a.start) - Date.parse(b.start))}
            />
          </>
        );
      }}
    </Loaded>
  );
}
