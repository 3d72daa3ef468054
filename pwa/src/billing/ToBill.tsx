import { Link } from "wouter-preact";
import { LooseEnds } from "../planner/desk/LooseEnds";
import { api, type Model, read } from "../shared/api";
import { moneyText, numberText } from "../shared/format";
import { t } from "../shared/language";
import { Downloads } from "../shared/ui/Downloads";
import { FigureTable, Headlines } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import {
  type Period,
  PeriodPicker,
  periodText,
  searchText,
  usePeriod,
} from "../shared/ui/PeriodPicker";
import { Badge, Empty, Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { Frame } from "./Frame";
import { WaivedJobs } from "./JobList";
import { sumOf } from "./wording";

export default function ToBill() {
  const period = usePeriod("all");
  const live = useLive(
    () => read(api.GET("/api/v1/unbilled-jobs/by-customer", { params: { query: period } })),
    [period],
    ["bills", "orders"],
  );
  return (
    <Frame>
      <LooseEnds />
      <div class="row apart">
        <PeriodPicker period={period} anyDate />
        <div class="row">
          <Downloads path={`/unbilled-jobs/download${searchText(period)}`} />
          <Link href="/bills/month-end" class="button primary">
            {t("Month end")}
          </Link>
        </div>
      </div>
      <Loaded live={live}>
        {(found) =>
          found.customers.length ? (
            <Customers {...found} period={period} />
          ) : (
            <Empty icon="bill" title={t("Nothing to bill.")}>
              {t("A job appears here once it is done, or cancelled late.")}
            </Empty>
          )
        }
      </Loaded>
      <WaivedJobs period={period} />
    </Frame>
  );
}

function Customers({ customers, complete, period }: Model["ToBill"] & { period: Period }) {
  const count = (key: "jobs" | "to_check") =>
    numberText(customers.reduce((sum, row) => sum + row[key], 0));
  const sumIn = (currency?: string) => {
    const nets = customers.filter((row) => row.currency === currency).map(({ net }) => net);
    return moneyText(sumOf(nets), currency);
  };
  return (
    <>
      {!complete && (
        <Notice tone="warn">{t("More jobs wait than are shown. Choose a shorter period.")}</Notice>
      )}
      <Headlines
        items={[
          [
            t("Not yet invoiced"),
            [...new Set(customers.map(({ currency }) => currency))].map(sumIn).join(" + "),
          ],
          [t("Jobs"), count("jobs")],
          [t("To check"), count("to_check")],
        ]}
      />
      <FigureTable
        rows={customers}
        columns={[
          {
            heading: t("Customer"),
            cell: (row) => (
              <Link href={`/bills/customers/${row.customer_id}${searchText(period)}`}>
                {row.customer}
              </Link>
            ),
          },
          { heading: t("Period"), text: true, cell: periodText },
          {
            heading: t("To check"),
            cell: (row) => row.to_check > 0 && <Badge tone="warn">{row.to_check}</Badge>,
          },
          { heading: t("Jobs"), cell: (row) => row.jobs },
          { heading: t("Before tax"), cell: (row) => moneyText(row.net, row.currency) },
        ]}
      />
    </>
  );
}
