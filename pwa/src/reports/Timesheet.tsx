import { Link, useSearchParams } from "wouter-preact";
import { api, type Model, read } from "../shared/api";
import { numberText } from "../shared/format";
import { t } from "../shared/language";
import { dayText } from "../shared/time";
import { Downloads } from "../shared/ui/Downloads";
import { FigureTable } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import { type Period, periodText, searchText, useSearchChange } from "../shared/ui/PeriodPicker";
import { Empty } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";

const NORMAL_DAYS = [6, 7, 7.5, 8, 8.5, 9, 9.5, 10, 11, 12];
const MOST_FLAGS = 100;

export function Timesheet({ period }: { period: Period }) {
  const [search] = useSearchParams();
  const change = useSearchChange();
  const normal_hours = NORMAL_DAYS.find((hours) => String(hours) === search.get("normal")) ?? 8;
  const query = { ...period, normal_hours };
  const load = () => read(api.GET("/api/v1/timesheet", { params: { query } }));
  const live = useLive(load, [query], []);
  const meaning = t(
    "From Set off to Done, by the drivers' taps. The download has each day. It is not payroll.",
  );
  return (
    <>
      <div class="row apart">
        <h2>
          {t("Timesheet")} <span class="muted report-period">{periodText(period)}</span>
        </h2>
        <div class="row no-print">
          <select
            aria-label={t("Working day")}
            value={normal_hours}
            onChange={({ currentTarget: { value } }) => change({ normal: value })}
          >
            {NORMAL_DAYS.map((hours) => (
              <option key={hours} value={hours}>
                {t("Overtime after {hours} hours a day", { hours })}
              </option>
            ))}
          </select>
        </div>
      </div>
      <Loaded live={live}>
        {(sheet) =>
          sheet.drivers.length ? (
            <>
              <div class="row apart">
                <small class="muted report-meaning">{meaning}</small>
                <Downloads path={`/timesheet/download${searchText(query)}`} />
              </div>
              <Hours sheet={sheet} />
              {sheet.flags.length > 0 && <Flags flags={sheet.flags} />}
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

function Hours({ sheet }: { sheet: Model["TimesheetView"] }) {
  const column = (key: keyof Model["TimesheetHours"], heading: string) => ({
    heading,
    cell: (row: Model["DriverHours"]) => (row[key] ? numberText(row[key]) : null),
    total: numberText(sheet.total[key]),
  });
  return (
    <FigureTable
      rows={sheet.drivers}
      columns={[
        { heading: t("Driver"), cell: (row) => row.name ?? row.code, total: t("Total") },
        column("jobs", t("Jobs")),
        column("worked", t("Hours worked")),
        column("overtime", t("Overtime hours")),
        column("night", t("Night hours")),
        column("holiday", t("Holiday hours")),
        column("uncounted", t("Booked hours not counted")),
      ]}
    />
  );
}

function Flags({ flags }: { flags: Model["TimesheetFlag"][] }) {
  return (
    <>
      <h2>{t("Taps to check ({n})", { n: flags.length })}</h2>
      <FigureTable
        rows={flags.slice(0, MOST_FLAGS)}
        columns={[
          {
            heading: t("Order"),
            cell: (flag) => <Link href={`/orders/${flag.order_id}`}>{flag.ref}</Link>,
          },
          { heading: t("Driver"), text: true, cell: (flag) => flag.driver },
          { heading: t("Day"), text: true, cell: (flag) => dayText(flag.day) },
          { heading: t("To check"), text: true, cell: (flag) => flag.why },
        ]}
      />
      {flags.length > MOST_FLAGS && (
        <small class="muted">{t("The first {n} are shown.", { n: MOST_FLAGS })}</small>
      )}
    </>
  );
}
