import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import "./invoicing.css";
import { LooseEnds } from "../../planner/desk/LooseEnds";
import { api, type Model, read } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, settledToday } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { Form, type Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { PeriodPicker, periodText, usePeriod } from "../../shared/ui/PeriodPicker";
import { Badge, Empty, Facts, Heading, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { BackLink } from "../Frame";
import { jobsText, sumOf } from "../wording";
import { IssueDate, issueDateIn } from "./IssueDate";
import { LetterheadWarning } from "./Letterhead";
import { type Customer, invoicesText, type Month, RunReport, useRun } from "./MonthEndRun";

/** From this day on, it is this month that is ending. */
const LATE_IN_MONTH = 20;

export default function MonthEnd() {
  const period = usePeriod(Number(settledToday().slice(8)) < LATE_IN_MONTH ? "lastMonth" : "month");
  const [with_earlier, setWithEarlier] = useState(true);
  const query = { ...period, with_earlier };
  const { run, start, stop } = useRun();
  const running = Boolean(run && !run.ended);
  // Each invoice sends a hint, and pricing everything again after each would slow the run.
  const live = useLive(
    () => read(api.GET("/api/v1/invoices/month-end", { params: { query } })),
    [query, run?.ended ?? false],
    running ? [] : ["bills", "orders"],
  );
  return (
    <div class="stack bills">
      <BackLink to="/bills" label={t("To bill")} />
      <Heading title={t("Month end")} />
      {run && <RunReport run={run} stop={stop} />}
      {!running && (
        <>
          <LetterheadWarning />
          <LooseEnds />
          <PeriodPicker period={period} />
          <Loaded live={live}>
            {({ customers }) => (
              <>
                <Earlier customers={customers} taken={with_earlier} take={setWithEarlier} />
                <Preview customers={customers} month={query} start={start} />
              </>
            )}
          </Loaded>
        </>
      )}
    </div>
  );
}

function Earlier(props: { customers: Customer[]; taken: boolean; take: (yes: boolean) => void }) {
  const count = sumOf(props.customers.map(({ earlier }) => earlier));
  if (!count) return null;
  return (
    <Notice tone={props.taken ? "info" : "warn"}>
      <label class="check">
        <input type="checkbox" checked={props.taken} onChange={() => props.take(!props.taken)} />
        {t("Also bill what is left from before this period: {jobs}", { jobs: jobsText(count) })}
      </label>
    </Notice>
  );
}

/** One sum for each currency. */
function totalsText(drafts: Model["MonthEndDraft"][]): string {
  const currencies = [...new Set(drafts.map(({ currency }) => currency))];
  const totals = (wanted: string) =>
    drafts.filter(({ currency }) => currency === wanted).map(({ total }) => total);
  return currencies.map((currency) => moneyText(sumOf(totals(currency)), currency)).join(" · ");
}

interface PreviewProps {
  customers: Customer[];
  month: Month;
  start: ReturnType<typeof useRun>["start"];
}

function Preview({ customers, month, start }: PreviewProps) {
  const [skipped, setSkipped] = useState<number[]>([]);
  const [asking, setAsking] = useState<Customer[]>();
  const shown = customers.filter((row) => row.invoices.length || row.left_out.length);
  if (!shown.length) return <Empty icon="bill" title={t("Nothing to bill in this period.")} />;
  const chosen = shown.filter((row) => row.invoices.length && !skipped.includes(row.customer_id));
  const drafts = chosen.flatMap(({ invoices }) => invoices);
  const leftOut = shown.flatMap((row) => row.left_out).length;
  const toggle = (id: number) =>
    setSkipped(skipped.includes(id) ? skipped.filter((other) => other !== id) : [...skipped, id]);
  return (
    <>
      <ul class="card month-end">
        {shown.map((row) => (
          <Row
            key={row.customer_id}
            row={row}
            chosen={chosen.includes(row)}
            toggle={() => toggle(row.customer_id)}
          />
        ))}
      </ul>
      {shown.some(({ invoices }) => invoices.length) && (
        <div class="card row apart bill-bar">
          <div>
            <b>{totalsText(drafts)}</b>
            <div class="muted">{invoicesText(drafts.length)}</div>
            {leftOut > 0 && (
              <div class="muted">{t("Left out: {jobs}", { jobs: jobsText(leftOut) })}</div>
            )}
          </div>
          <button
            type="button"
            class="button primary"
            disabled={!chosen.length}
            onClick={() => setAsking(chosen)}
          >
            {t("Make the invoices")}
          </button>
        </div>
      )}
      {asking && (
        <Dialog title={t("Make the invoices")} onClose={() => setAsking(undefined)}>
          <Confirm customers={asking} month={month} start={start} />
        </Dialog>
      )}
    </>
  );
}

function Row({ row, chosen, toggle }: { row: Customer; chosen: boolean; toggle: () => void }) {
  const { customer, invoices, left_out } = row;
  const count = (key: "jobs" | "earlier" | "not_on_ticket") =>
    sumOf(invoices.map((draft) => draft[key]));
  return (
    <li>
      <input
        type="checkbox"
        aria-label={t("Invoice {ref}", { ref: customer })}
        checked={chosen}
        disabled={!invoices.length}
        onChange={toggle}
      />
      <Link href={`/bills/customers/${row.customer_id}`}>{customer}</Link>
      <div class="figure">
        {invoices.map(({ total, currency }, index) => (
          <div key={index}>{moneyText(total, currency)}</div>
        ))}
      </div>
      {invoices.length > 0 && (
        <div class="row">
          <span class="muted">{jobsText(count("jobs"))}</span>
          {count("earlier") > 0 && (
            <Badge tone="info">{t("{count} from earlier", { count: count("earlier") })}</Badge>
          )}
          {count("not_on_ticket") > 0 && (
            <Badge tone="warn">
              {t("{count} not on ticket times", { count: count("not_on_ticket") })}
            </Badge>
          )}
        </div>
      )}
      {left_out.length > 0 && (
        <ul class="stack tight">
          {left_out.map(({ ref, day, why }) => (
            <li key={ref}>
              <Badge tone="bad">{t("Left out")}</Badge> {ref} · {dayText(day)} · {why}
            </li>
          ))}
        </ul>
      )}
    </li>
  );
}

function Confirm({ customers, month, start }: PreviewProps) {
  const drafts = customers.flatMap(({ invoices }) => invoices);
  const submit = (values: Values) => void start(customers, month, issueDateIn(values));
  return (
    <Form submit={submit} action={t("Issue invoices")}>
      <LetterheadWarning />
      <Facts
        items={[
          [t("Period"), periodText(month)],
          [t("Invoices"), drafts.length],
          [t("Jobs"), sumOf(drafts.map(({ jobs }) => jobs))],
          [t("Total"), <strong key="total">{totalsText(drafts)}</strong>],
        ]}
      />
      <IssueDate />
      <Notice tone="info">
        {t("An issued invoice cannot be changed. A mistake is put right by a credit note.")}
      </Notice>
    </Form>
  );
}
