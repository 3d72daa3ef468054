import { useSearchParams } from "wouter-preact";
import "../shared/styles/a4.css";
import { api, type Model, read } from "../shared/api";
import { moneyText, routeText } from "../shared/format";
import { t } from "../shared/language";
import { company } from "../shared/session";
import { dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Downloads } from "../shared/ui/Downloads";
import { FigureTable, Headlines, type TableColumn } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import {
  isAllTime,
  type Period,
  PeriodPicker,
  periodText,
  searchText,
  usePeriod,
  useSearchChange,
} from "../shared/ui/PeriodPicker";
import { Badge, Heading, Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { BackLink, PrintButton } from "./Frame";
import { ExtrasCell, OpenExtras } from "./HireExtras";
import { billsChanged } from "./refresh";
import { NoHiredJobs, readStatements } from "./Statements";
import { sumOf } from "./wording";

type View = Model["StatementView"];

/** With no `id`, a subcontractor is reading its own. */
export default function Statement({ id }: { id?: string }) {
  const period = usePeriod("month");
  const [search] = useSearchParams();
  const change = useSearchChange();
  const query = { ...period, currency: search.get("currency") ?? undefined };
  const load = async () => {
    const subcontractor_id = id ? Number(id) : (await readStatements(period))[0]?.subcontractor_id;
    if (subcontractor_id === undefined) return null;
    const params = { path: { subcontractor_id }, query };
    return read(api.GET("/api/v1/statements/{subcontractor_id}", { params }));
  };
  const live = useLive(load, [id, query], ["bills", "orders", "jobs"]);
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
          <Downloads path={`/statements/${found.subcontractor_id}/download${searchText(query)}`} />
        )}
      </div>
      {live.data?.other_currencies.map((currency) => (
        <Notice key={currency} tone="info">
          <div class="row apart">
            {t("This period also has jobs in {currency}, on a statement of their own.", {
              currency,
            })}
            <Action look="small no-print" run={() => change({ currency })}>
              {t("Show {currency}", { currency })}
            </Action>
          </div>
        </Notice>
      ))}
      <Loaded live={live}>
        {() => (found ? <Lines statement={found} period={period} /> : <NoHiredJobs />)}
      </Loaded>
      {!id && live.data !== undefined && <OpenExtras apartFrom={found?.jobs} />}
    </div>
  );
}

function Settle({ statement, period }: { statement: View; period: Period }) {
  const paid = statement.jobs.some(({ paid_on, owed }) => !paid_on || Number(owed));
  const settle = () =>
    api.PUT("/api/v1/statements/{subcontractor_id}/payment", {
      params: { path: { subcontractor_id: statement.subcontractor_id } },
      body: { ...period, paid, currency: statement.currency, expected_owed: statement.owed },
    });
  return (
    <Action look={paid ? "primary" : ""} run={() => settle().finally(billsChanged)}>
      {paid ? t("Mark paid") : t("Mark unpaid")}
    </Action>
  );
}

function Lines({ statement, period }: { statement: View; period: Period }) {
  const money = (amount: string | number) => moneyText(amount, statement.currency);
  const extras: TableColumn<Model["StatementLine"]>[] = [
    { heading: t("Extras"), text: true, cell: (job) => job.extras && <ExtrasCell job={job} /> },
    {
      heading: t("Approved extras"),
      cell: ({ approved }) => (Number(approved) ? money(approved) : null),
      total: money(statement.approved),
    },
  ];
  const paidOn = ({ paid_on, owed }: Model["StatementLine"]) =>
    paid_on && (
      <div>
        {dayText(paid_on, true)}
        {Number(owed) > 0 && (
          <div>
            <Badge tone="warn">{t("{amount} still to pay", { amount: money(owed) })}</Badge>
          </div>
        )}
      </div>
    );
  const parties = { company: company().name, subcontractor: statement.subcontractor };
  return (
    <>
      <div>
        <h2>{t("Work by {subcontractor} for {company}", parties)}</h2>
        {!isAllTime(period) && <p class="muted">{periodText(period)}</p>}
      </div>
      <Headlines
        items={[
          [t("Owed"), money(statement.owed)],
          [t("Paid"), money(statement.paid)],
        ]}
      />
      <FigureTable
        rows={statement.jobs}
        columns={[
          {
            heading: t("Order"),
            cell: (job) => <span class="hire-code">{job.ref}</span>,
            total: t("Total"),
          },
          { heading: t("Day"), text: true, cell: (job) => dayText(job.day, true) },
          { heading: t("Route"), text: true, cell: routeText },
          {
            heading: t("Plate"),
            text: true,
            cell: ({ plate }) => plate && <span class="hire-code">{plate}</span>,
          },
          {
            heading: t("Paid on"),
            text: true,
            cell: paidOn,
          },
          {
            heading: t("Agreed price"),
            cell: ({ price }) =>
              price === null ? <Badge tone="warn">{t("No price")}</Badge> : money(price),
            total: money(sumOf(statement.jobs.map(({ price }) => price ?? 0))),
          },
          ...(statement.jobs.some((job) => job.extras) ? extras : []),
        ]}
      />
    </>
  );
}
