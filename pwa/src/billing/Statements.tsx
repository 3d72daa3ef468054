import { Link } from "wouter-preact";
import { api, type Model, readAll } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { Downloads } from "../shared/ui/Downloads";
import { FigureTable } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import { type Period, PeriodPicker, searchText, usePeriod } from "../shared/ui/PeriodPicker";
import { Empty } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { Frame } from "./Frame";
import { OpenExtras } from "./HireExtras";
import { sumOf } from "./wording";

export const readStatements = (period: Period) =>
  readAll((cursor) => api.GET("/api/v1/statements", { params: { query: { ...period, cursor } } }));

export function NoHiredJobs() {
  return <Empty icon="handOver" title={t("No subcontracted job was finished in this period.")} />;
}

export default function Statements() {
  const period = usePeriod("month");
  const live = useLive(() => readStatements(period), [period], ["bills"]);
  const currencies = [...new Set(live.data?.map((row) => row.currency))];
  const sum = (key: "total" | "paid" | "owed", heading: string) => ({
    heading,
    cell: (row: Model["StatementSummary"]) => moneyText(row[key], row.currency),
    total: currencies
      .map((currency) => {
        const rows = live.data?.filter((row) => row.currency === currency) ?? [];
        return moneyText(sumOf(rows.map((row) => row[key])), currency);
      })
      .join(" + "),
  });
  return (
    <Frame>
      <div class="row apart">
        <PeriodPicker period={period} anyDate />
        <Downloads path={`/statements/download${searchText(period)}`} />
      </div>
      <Loaded live={live}>
        {(rows) =>
          rows.length ? (
            <FigureTable
              rows={rows}
              columns={[
                {
                  heading: t("Subcontractor"),
                  cell: (row) => (
                    <Link
                      href={`/bills/statements/${row.subcontractor_id}${searchText(period)}${currencies.length > 1 ? `&currency=${row.currency}` : ""}`}
                    >
                      {row.subcontractor}
                    </Link>
                  ),
                  total: t("Total"),
                },
                { heading: t("Jobs"), cell: (row) => row.job_count },
                sum("total", t("Amount")),
                sum("paid", t("Paid")),
                sum("owed", t("Owed")),
              ]}
            />
          ) : (
            <NoHiredJobs />
          )
        }
      </Loaded>
      <OpenExtras />
    </Frame>
  );
}
