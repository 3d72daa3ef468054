import "../shared/styles/a4.css";
import { api, type Model, read } from "../shared/api";
import { moneyText, routeText } from "../shared/format";
import { t } from "../shared/language";
import { company } from "../shared/session";
import { dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Downloads } from "../shared/ui/Downloads";
import { FigureTable, Headlines } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import {
  isAllTime,
  type Period,
  PeriodPicker,
  periodText,
  searchText,
  usePeriod,
} from "../shared/ui/PeriodPicker";
import { Badge, Heading } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { BackLink, PrintButton } from "./Frame";
import { billsChanged } from "./refresh";
import { NoHiredJobs, readStatements } from "./Statements";

type View = Model["StatementView"];

/** With no `id`, a subcontractor is reading its own. */
export default function Statement({ id }: { id?: string }) {
  const period = usePeriod("month");
  const load = async () => {
    const subcontractor_id = id ? Number(id) : (await readStatements(period))[0]?.subcontractor_id;
    if (subcontractor_id === undefined) return null;
    const params = { path: { subcontractor_id }, query: period };
    return read(api.GET("/api/v1/statements/{subcontractor_id}", { params }));
  };
  const live = useLive(load, [id, period], ["bills"]);
  const found = live.data?.jobs.length ? live.data : undefined;
  return (
    <div class="stack bills printed">
      {id && <BackLink to={`/bills/statements${searchText(period)}`} label={t("Subcontractors")} />}
      <Heading title={t("Statement")}>
        {found && <PrintButton />}
        {found && id && <Settle statement={found} period={period} />}
      </Heading>
      <div class="row apart no-print">
        <PeriodPicker period={period} anyDate />
        {found && (
          <Downloads path={`/statements/${found.subcontractor_id}/download${searchText(period)}`} />
        )}
      </div>
      <Loaded live={live}>
        {() => (found ? <Lines statement={found} period={period} /> : <NoHiredJobs />)}
      </Loaded>
    </div>
  );
}

function Settle({ statement, period }: { statement: View; period: Period }) {
  const paid = statement.jobs.some(({ paid_on }) => !paid_on);
  const settle = () =>
    api.PUT("/api/v1/statements/{subcontractor_id}/payment", {
      params: { path: { subcontractor_id: statement.subcontractor_id } },
      body: { ...period, paid, expected_owed: statement.owed },
    });
  return (
    <Action look={paid ? "primary" : ""} run={() => settle().finally(billsChanged)}>
      {paid ? t("Mark paid") : t("Mark unpaid")}
    </Action>
  );
}

function Lines({ statement, period }: { statement: View; period: Period }) {
  const parties = { company: company().name, subcontractor: statement.subcontractor };
  return (
    <>
      <div>
        <h2>{t("Work by {subcontractor} for {company}", parties)}</h2>
        {!isAllTime(period) && <p class="muted">{periodText(period)}</p>}
      </div>
      <Headlines
        items={[
          [t("Owed"), moneyText(statement.owed)],
          [t("Paid"), moneyText(statement.paid)],
        ]}
      />
      <FigureTable
        rows={statement.jobs}
        columns={[
          { heading: t("Order"), cell: (job) => job.ref, total: t("Total") },
          { heading: t("Day"), text: true, cell: (job) => dayText(job.day, true) },
          { heading: t("Route"), text: true, cell: routeText },
          { heading: t("Plate"), text: true, cell: (job) => job.plate },
          {
            heading: t("Paid on"),
            text: true,
            cell: (job) => job.paid_on && dayText(job.paid_on, true),
          },
          {
            heading: t("Agreed price"),
            cell: ({ price }) =>
              price === null ? <Badge tone="warn">{t("No price")}</Badge> : moneyText(price),
            total: moneyText(statement.total),
          },
        ]}
      />
    </>
  );
}
