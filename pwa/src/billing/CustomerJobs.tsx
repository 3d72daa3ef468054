import { useState } from "preact/hooks";
import { useLocation } from "wouter-preact";
import { api, read } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { Dialog } from "../shared/ui/Dialog";
import { Downloads } from "../shared/ui/Downloads";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Loaded } from "../shared/ui/Loaded";
import {
  isAllTime,
  type Period,
  PeriodPicker,
  periodText,
  searchText,
  usePeriod,
} from "../shared/ui/PeriodPicker";
import { Empty, Facts, Heading, Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { BackLink } from "./Frame";
import { IssueDate, issueDateIn } from "./invoicing/IssueDate";
import { LetterheadWarning } from "./invoicing/Letterhead";
import { type Job, JobRow, useJobs, WaivedJobs } from "./JobList";
import { isInDoubt, jobsText, sumOf } from "./wording";

export default function CustomerJobs({ id }: { id: string }) {
  const period = usePeriod("all");
  const query = { ...period, customer_id: Number(id) };
  const live = useJobs(query);
  return (
    <div class="stack bills">
      <BackLink to={`/bills${searchText(period)}`} label={t("To bill")} />
      <Heading title={live.data?.[0]?.customer ?? t("To bill")} />
      <div class="row apart">
        <PeriodPicker period={period} anyDate />
        <Downloads path={`/unbilled-jobs/download${searchText(query)}`} />
      </div>
      <Loaded live={live}>
        {(jobs) =>
          jobs.length ? (
            <ByCurrency jobs={jobs} customer={Number(id)} period={period} />
          ) : (
            <Empty icon="bill" title={t("This customer has nothing to bill in this period.")} />
          )
        }
      </Loaded>
      <WaivedJobs period={period} customer={Number(id)} />
    </div>
  );
}

interface Props {
  jobs: Job[];
  customer: number;
  period: Period;
}

const isReady = (job: Job) => job.ton_metres !== null && !isInDoubt(job);

/** Jobs booked before the company changed its currency go on an invoice of their own. */
function ByCurrency({ jobs, ...rest }: Props) {
  const currencies = [...new Set(jobs.map(({ currency = "" }) => currency))];
  return (
    <>
      {currencies.map((currency) => (
        <section key={currency} class="stack">
          {currencies.length > 1 && <h2>{t("Jobs in {currency}", { currency })}</h2>}
          <Choice jobs={jobs.filter((job) => job.currency === currency)} {...rest} />
        </section>
      ))}
    </>
  );
}

function Choice({ jobs, customer, period }: Props) {
  const [leftOut, setLeftOut] = useState<number[]>([]);
  const [issuing, setIssuing] = useState<Job[]>();
  const chosen = jobs.filter((job) => isReady(job) && !leftOut.includes(job.order_id));
  const inDoubt = jobs.filter(isInDoubt).length;
  const toggle = (id: number) =>
    setLeftOut(leftOut.includes(id) ? leftOut.filter((other) => other !== id) : [...leftOut, id]);
  return (
    <>
      <ul class="card bill-jobs">
        {jobs.map((job) => (
          <JobRow key={job.order_id} job={job}>
            <input
              type="checkbox"
              aria-label={t("Invoice {ref}", { ref: job.ref })}
              checked={chosen.includes(job)}
              disabled={!isReady(job)}
              onChange={() => toggle(job.order_id)}
            />
          </JobRow>
        ))}
      </ul>
      <div class="card row apart bill-bar">
        <div>
          <strong>{moneyText(sumOf(chosen.map(({ net }) => net)), jobs[0]?.currency)}</strong>
          <div class="muted">
            {jobsText(chosen.length)}
            {inDoubt > 0 && ` · ${t("{count} left out until checked", { count: inDoubt })}`}
          </div>
        </div>
        <button
          type="button"
          class="button primary"
          disabled={!chosen.length}
          onClick={() => setIssuing(chosen)}
        >
          {t("Make the invoice")}
        </button>
      </div>
      {issuing && (
        <Dialog title={t("Make the invoice")} onClose={() => setIssuing(undefined)}>
          <Issue jobs={issuing} customer={customer} period={period} />
        </Dialog>
      )}
    </>
  );
}

function Issue({ jobs, customer, period }: Props) {
  const [, navigate] = useLocation();
  const days = jobs.map(({ day }) => day).sort();
  const ofJobs = { first_day: days[0] as string, last_day: days.at(-1) as string };
  const draft = {
    ...(isAllTime(period) ? ofJobs : period),
    customer_id: customer,
    checked_only: true,
    carry_payments: true,
    order_ids: jobs.map(({ order_id }) => order_id),
  };
  const live = useLive(() => read(api.POST("/api/v1/invoices/preview", { body: draft })), [], []);
  const issue = async (values: Values) => {
    const body = {
      ...draft,
      expected_total: live.data?.total,
      note: values.optional("note"),
      issued_on: issueDateIn(values),
    };
    try {
      navigate(`/bills/invoices/${(await read(api.POST("/api/v1/invoices", { body }))).id}`);
    } catch (fault) {
      live.reload();
      throw fault;
    }
  };
  return (
    <Loaded live={live}>
      {({ net, total }) => (
        <Form submit={issue} action={t("Issue invoice")}>
          <LetterheadWarning />
          <Facts
            items={[
              [t("Customer"), jobs[0]?.customer],
              [t("Period"), periodText(draft)],
              [t("Jobs"), jobs.length],
              [t("Before tax"), net !== total && moneyText(net, jobs[0]?.currency)],
              [t("Total"), <strong key="total">{moneyText(total, jobs[0]?.currency)}</strong>],
            ]}
          />
          <IssueDate />
          <Field name="note" label={t("Note")} hint={t("It is printed on the invoice.")} />
          <Notice tone="info">
            {t("An issued invoice cannot be changed. A mistake is put right by a credit note.")}
          </Notice>
        </Form>
      )}
    </Loaded>
  );
}
