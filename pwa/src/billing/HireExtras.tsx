/** A hired job's tolls and overtime: the office answers them, and the subcontractor follows. */

import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { PLANNERS } from "../shared/roles";
import { hasRole } from "../shared/session";
import { dayText, spanText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { Field } from "../shared/ui/Fields";
import { FigureTable, type TableColumn } from "../shared/ui/Figures";
import { Form } from "../shared/ui/Form";
import { Loaded } from "../shared/ui/Loaded";
import { ask } from "../shared/ui/Overlays";
import { searchText } from "../shared/ui/PeriodPicker";
import { Badge, Facts, Notice } from "../shared/ui/Text";
import { usePages } from "../shared/usePages";
import "./hire-extras.css";
import { billsChanged } from "./refresh";
import { durationText } from "./wording";

type Job = Model["StatementLine"];
type Extras = Model["HireExtrasView"];

function partsOf({ extras, currency }: Job): [string, string][] {
  const names = { toll: t("Toll"), parking: t("Parking"), other: t("Extra") };
  const parts = (extras?.items ?? []).map(({ kind, note, amount }): [string, string] => [
    note ? t("{name}: {note}", { name: names[kind], note }) : names[kind],
    moneyText(amount, currency),
  ]);
  if (!extras?.overtime_minutes) return parts;
  const overtime = `${t("Overtime")} ${durationText(extras.overtime_minutes)}`;
  return [...parts, [overtime, moneyText(extras.overtime, currency)]];
}

function answer(job: Job, body: Model["ExtrasAnswer"]) {
  return api
    .PUT("/api/v1/hire-extras/{assignment_id}", {
      params: { path: { assignment_id: job.assignment_id } },
      body: { ...body, expected_proposed: job.extras?.proposed },
    })
    .finally(billsChanged);
}

const review = (job: Job, extras: Extras) =>
  ask((close) => <Review job={job} extras={extras} close={() => close()} />);

function Review({ job, extras, close }: { job: Job; extras: Extras; close: () => void }) {
  const [note, setNote] = useState(extras.note);
  const save = (amount: string) => answer(job, { amount, note }).then(close);
  const { on_site_at, done_at } = extras;
  return (
    <Dialog title={t("Extras on {ref}", { ref: job.ref })} onClose={close}>
      {extras.answered_before && (
        <Notice tone="warn">
          {t("The ticket changed after it was answered. Until you answer again, {amount} counts.", {
            amount: moneyText(job.approved, job.currency),
          })}
        </Notice>
      )}
      <Facts
        items={[
          [t("Subcontractor"), job.subcontractor],
          [t("Agreed price"), job.price && moneyText(job.price, job.currency)],
          [t("Booked times"), spanText(extras.start, extras.end)],
          [t("Ticket's times"), on_site_at && done_at && spanText(on_site_at, done_at)],
        ]}
      />
      <Parts job={job} />
      {extras.ticket_in_doubt && (
        <Notice tone="warn">
          {t("Done may have been tapped late. Ask when the work really began and ended.")}
        </Notice>
      )}
      <Form
        action={t("Approve")}
        submit={(values) => save(values.text("amount"))}
        onInput={(values) => setNote(values.optional("note"))}
        beside={<Action run={() => save("0")}>{t("Refuse")}</Action>}
      >
        <Field
          name="amount"
          label={t("Amount to add ({currency})", { currency: job.currency })}
          value={extras.state === "approved" ? job.approved : extras.proposed}
          hint={extras.overtime_minutes ? t("Overtime is at the agreed price, pro rata.") : ""}
          inputMode="decimal"
          required
        />
        <Field name="note" label={t("Note for the subcontractor")} value={extras.note} />
      </Form>
    </Dialog>
  );
}

function Parts({ job }: { job: Job }) {
  return (
    <div class="hire-parts">
      {partsOf(job).map(([what, amount], index) => (
        <div key={index}>
          {what} <span class="muted">{amount}</span>
        </div>
      ))}
    </div>
  );
}

/** What was proposed, how it stands, and for the office the way to answer. */
export function ExtrasCell({ job }: { job: Job }) {
  const { extras } = job;
  if (!extras) return null;
  const waiting = extras.state === "waiting";
  const [tone, state] = (
    {
      waiting: ["warn", extras.answered_before ? t("Ticket changed") : t("Awaiting approval")],
      approved: ["good", t("Approved")],
      refused: ["plain", t("Refused")],
    } as const
  )[extras.state];
  return (
    <div class="hire-extras">
      <Parts job={job} />
      {extras.note && <q class="muted">{extras.note}</q>}
      <div class="row">
        <Badge tone={tone}>{state}</Badge>
        {hasRole(PLANNERS) && (
          <span class="no-print">
            <Action look="small" run={() => review(job, extras)}>
              {waiting ? t("Answer…") : t("Change")}
            </Action>
          </span>
        )}
      </div>
    </div>
  );
}

/** Of any month, so that paying one or leaving it behind hides nothing. */
export function OpenExtras({ apartFrom = [] }: { apartFrom?: Job[] }) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/hire-extras", { params: { query: { cursor } } });
  const { live, more } = usePages(page, [], ["bills", "orders", "jobs"]);
  const shown = new Set(apartFrom.map((job) => job.assignment_id));
  const jobs = live.data?.items.filter((job) => !shown.has(job.assignment_id)) ?? [];
  if (!(jobs.length || more || live.error)) return null;
  const office = hasRole(PLANNERS);
  const order = (job: Job) => {
    const that = searchText({ first_day: job.day, last_day: job.day });
    const path = office ? `/bills/statements/${job.subcontractor_id}` : "/bills";
    return (
      <Link class="hire-code" href={`${path}${that}&currency=${job.currency}`}>
        {job.ref}
      </Link>
    );
  };
  const firm: TableColumn<Job> = {
    heading: t("Subcontractor"),
    text: true,
    cell: (job) => job.subcontractor,
  };
  const next = (job: Job) => {
    if (job.extras?.state !== "waiting") {
      return t("{amount} still to pay", { amount: moneyText(job.owed, job.currency) });
    }
    const amount = moneyText(job.extras.proposed, job.currency);
    if (!office) return amount;
    return (
      <Action look="small" run={() => answer(job, {})}>
        {t("Approve {amount}", { amount })}
      </Action>
    );
  };
  return (
    <section class="stack no-print">
      <h2>
        {office ? t("Extras to settle, from any month") : t("Extras still open from other days")}
      </h2>
      <Loaded live={live}>
        {() => (
          <FigureTable
            rows={jobs}
            columns={[
              { heading: t("Order"), cell: order },
              ...(office ? [firm] : []),
              { heading: t("Day"), text: true, cell: (job) => dayText(job.day, true) },
              { heading: t("Extras"), text: true, cell: (job) => <ExtrasCell job={job} /> },
              { heading: t("Amount"), cell: next },
            ]}
          />
        )}
      </Loaded>
      {more && <Action run={more}>{t("Show more")}</Action>}
    </section>
  );
}
