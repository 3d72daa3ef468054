import { Link, useSearchParams } from "wouter-preact";
import "../shared/styles/a4.css";
import "./reports.css";
import { api, type Model, read } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { Downloads } from "../shared/ui/Downloads";
import { FigureTable } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import {
  type Period,
  PeriodPicker,
  periodText,
  searchText,
  usePeriod,
  useSearchChange,
} from "../shared/ui/PeriodPicker";
import { Empty, Heading, Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { catalogue, type ReportName, splitName } from "./catalogue";
import { type Figure, percentText, plainText, type Report, timeLabel } from "./figures";
import { NextCrane } from "./replay/NextCrane";
import { Timesheet } from "./Timesheet";

const NEXT_CRANE = "next-crane";
const TIMESHEET = "timesheet";
// An estimate by the times alone, which the replay answers properly.
const UNSHOWN = "saving";
const WORKING_DAYS = [8, 9, 10, 11, 12, 14, 16, 24];

export default function Reports(props: { name?: string }) {
  const period = usePeriod("thirty");
  const reports = catalogue();
  const names = [...(Object.keys(reports) as ReportName[]), TIMESHEET, NEXT_CRANE] as const;
  const titles = {
    ...reports,
    [TIMESHEET]: { title: t("Timesheet") },
    [NEXT_CRANE]: { title: t("Next crane") },
  };
  const name = names.find((known) => known === props.name) ?? "revenue";
  return (
    <div class="stack reports printed">
      <Heading title={t("Reports")}>
        <PeriodPicker period={period} />
      </Heading>
      <div class="tabs no-print">
        {names.map((other) => (
          <Link
            key={other}
            href={`/reports/${other}${searchText(period)}`}
            aria-current={other === name ? "page" : undefined}
          >
            {titles[other].title}
          </Link>
        ))}
      </div>
      {name === NEXT_CRANE ? (
        <NextCrane period={period} />
      ) : name === TIMESHEET ? (
        <Timesheet period={period} />
      ) : (
        <OneReport name={name} period={period} />
      )}
    </div>
  );
}

function OneReport({ name, period }: { name: ReportName; period: Period }) {
  const [search] = useSearchParams();
  const change = useSearchChange();
  const { title, meaning, splits, View } = catalogue()[name];
  const by = splits.find((split) => split === search.get("by")) ?? splits.at(0);
  const hours_a_day = WORKING_DAYS.find((hours) => String(hours) === search.get("hours")) ?? 10;
  const query = { ...period, name, by, hours_a_day, currency: search.get("currency") ?? undefined };
  const load = () => read(api.GET("/api/v1/reports", { params: { query } }));
  const live = useLive(load, [query], []);
  const currencies = [...new Set([...(live.data?.currencies ?? []), live.data?.currency])].filter(
    Boolean,
  );
  return (
    <>
      <div class="row apart">
        <h2>
          {title} <span class="muted report-period">{periodText(period)}</span>
        </h2>
        <div class="row no-print">
          {splits.map((split) => (
            <button
              key={split}
              type="button"
              class="button small"
              aria-pressed={split === by}
              onClick={() => change({ by: split })}
            >
              {splitName(split)}
            </button>
          ))}
          {currencies.length > 1 && (
            <select
              aria-label={t("Currency")}
              value={live.data?.currency ?? ""}
              onChange={({ currentTarget: { value } }) => change({ currency: value })}
            >
              {currencies.map((code) => (
                <option key={code}>{code}</option>
              ))}
            </select>
          )}
          {name === "utilisation" && (
            <select
              aria-label={t("Working day")}
              value={hours_a_day}
              onChange={({ currentTarget: { value } }) => change({ hours: value })}
            >
              {WORKING_DAYS.map((hours) => (
                <option key={hours} value={hours}>
                  {t("Working day of {hours} hours", { hours })}
                </option>
              ))}
            </select>
          )}
        </div>
      </div>
      {currencies.length > 1 && (
        <Notice tone="info">
          {t(
            "This period has work in more than one currency. Only that in {currency} is counted here.",
            { currency: live.data?.currency ?? "" },
          )}
        </Notice>
      )}
      <Loaded live={live}>
        {(report) =>
          report.total.jobs ? (
            <>
              <View report={report} by={by} />
              <div class="row apart">
                <small class="muted report-meaning">{meaning}</small>
                <Downloads path={`/reports/download${searchText(query)}`} />
              </div>
              <Table report={report} overTime={by === "time"} />
            </>
          ) : (
            <Empty icon="chart" title={t("Nothing to report in this period.")}>
              {meaning}
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}

function Table({ report, overTime }: { report: Report; overTime: boolean }) {
  return (
    <FigureTable<Model["ReportRow"]>
      rows={overTime ? report.rows.filter(({ figures }) => figures.jobs) : report.rows}
      columns={[
        {
          heading: report.heading,
          cell: ({ label }) => (overTime ? timeLabel(label) : label),
          total: t("Total"),
        },
        ...report.columns
          .filter(({ key }) => key !== UNSHOWN)
          .map(({ key, heading, unit }) => ({
            heading,
            cell: ({ figures }: Model["ReportRow"]) => cellText(figures[key], unit, report),
            total: cellText(report.total[key], unit, report),
          })),
      ]}
    />
  );
}

function cellText(figure: Figure, unit: Model["ReportColumn"]["unit"], report: Report): string {
  if (unit === "money" && typeof figure === "number") return moneyText(figure, report.currency);
  return unit === "percent" ? percentText(figure) : plainText(figure);
}
