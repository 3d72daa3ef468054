import { useState } from "preact/hooks";
import { ReasonField } from "../planner/desk/Reason";
import { api, type Model } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { dayText, instantAt, momentText, spanText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { CheckField, Field, SelectField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Facts } from "../shared/ui/Text";
import { extraLines, sealedFacts } from "../shared/ui/Ticket";
import { Doubts } from "./Doubts";
import { billsChanged } from "./refresh";

type Job = Model["UnbilledJob"];
type Extra = Model["BilledExtraView"];
type Span = Pick<Job, "start" | "end">;

/** The API's times carry the company's offset, so their first part is its wall clock. */
const wall = (moment: string) => moment.slice(0, 16);

const listed = (extras: Partial<Extra>[]) =>
  JSON.stringify(extras.map(({ kind, note, amount }) => [kind, note ?? "", amount]));

export function Correction({ job, onClose }: { job: Job; onClose: () => void }) {
  const [extras, setExtras] = useState<Partial<Extra>[]>(job.extras);
  const [fromTicket, setFromTicket] = useState(false);
  const shown = fromTicket ? ticketTimes(job) : job;
  const swap = () => {
    setExtras(fromTicket ? job.extras : (job.ticket_extras ?? []));
    setFromTicket(!fromTicket);
  };
  const timed = job.basis !== "cancelled";
  const save = async (body: Model["CorrectionForm"]) => {
    const params = { path: { order_id: job.order_id } };
    await api.PUT("/api/v1/unbilled-jobs/{order_id}", { params, body });
    billsChanged();
    onClose();
  };
  const submit = (values: Values) => {
    const typed = extras.map((_, index) => ({
      kind: values.text(`extras.${index}.kind`) as Extra["kind"],
      note: values.optional(`extras.${index}.note`),
      amount: values.optional(`extras.${index}.amount`) ?? "0",
    }));
    // Left to the ticket, the extras still follow what the phone sends later.
    const follows = timed && !job.corrected && !job.changed_after_signing;
    const untouched = follows && listed(typed) === listed(job.extras);
    return save({
      ...(timed && timesOf(job, shown, values)),
      extras: untouched ? null : typed.filter(({ amount }) => Number(amount) !== 0),
      waived: values.checked("waived"),
      waiting_minutes: values.number("waiting_minutes"),
      reason: values.optional("reason"),
    });
  };
  // Billing what was signed needs no excuse.
  const [departs, setDeparts] = useState(false);
  const needsReason = job.changed_after_signing && (fromTicket || departs);
  const undo = job.corrected && (
    <Action run={() => save({ waived: false })}>{t("Remove the adjustment")}</Action>
  );
  return (
    <Dialog title={t("Adjust the bill for {ref}", { ref: job.ref })} onClose={onClose}>
      <Doubts job={job} />
      <Facts
        items={[
          [t("Booked"), `${dayText(job.day)} ${spanText(job.booked_start, job.booked_end)}`],
          [t("On site"), tapText(job.on_site_at, job.on_site_tapped_at)],
          [t("Done"), tapText(job.done_at, job.done_tapped_at)],
          [t("Extras"), job.signed && extraLines(job.ticket_extras ?? [])],
        ]}
      />
      {job.signed && (
        <section class="stack tight">
          <h3>{t("Changed after signing")}</h3>
          <span class="muted">{t("The signature is for this:")}</span>
          <Facts items={sealedFacts(job.signed, true)} />
        </section>
      )}
      {job.ticket_net && job.ticket_net !== job.net && (
        <div class="row">
          <button type="button" class="button small" onClick={swap}>
            {fromTicket
              ? t("Back to the proposal: {amount}", { amount: moneyText(job.net, job.currency) })
              : t("Use the ticket as it is: {amount}", {
                  amount: moneyText(job.ticket_net, job.currency),
                })}
          </button>
        </div>
      )}
      <Form
        key={fromTicket}
        submit={submit}
        action={t("Save")}
        beside={undo}
        onInput={() => setDeparts(true)}
      >
        {timed && (
          <div class="columns bill-times">
            {(["start", "end"] as const).map((name) => (
              <Field
                key={name}
                name={name}
                label={name === "start" ? t("Charge from") : t("Charge until")}
                type="datetime-local"
                value={wall(shown[name])}
                required
              />
            ))}
          </div>
        )}
        {timed && (
          <Field
            name="waiting_minutes"
            label={t("Of that, waiting (minutes)")}
            hint={t("It comes off the hours worked, and gets a line of its own.")}
            inputMode="numeric"
            value={job.waiting_minutes || null}
          />
        )}
        {extras.map((extra, index) => (
          <ExtraFields key={index} name={`extras.${index}`} extra={extra} />
        ))}
        <div class="row">
          <button type="button" class="button small" onClick={() => setExtras([...extras, {}])}>
            {t("Add an extra")}
          </button>
          <small class="muted">{t("A discount is negative. Clear an amount to remove it.")}</small>
        </div>
        <CheckField name="waived" label={t("Do not charge for this job")} checked={job.waived} />
        {needsReason && <ReasonField usual={[t("The customer agreed")]} />}
      </Form>
    </Dialog>
  );
}

function tapText(at: string | null, answered?: string | null) {
  if (!at || !answered) return at && momentText(at);
  return t("{time}, by their own account at {asked}", {
    time: momentText(at),
    asked: momentText(answered),
  });
}

const ticketTimes = (job: Job): Span => ({
  start: job.ticket_start ?? job.start,
  end: job.done_at ?? job.end,
});

/** Saving proposed times as they stand confirms them. A sound ticket's are left to the ticket. */
function timesOf(job: Job, shown: Span, values: Values) {
  const moment = (name: "start" | "end") => {
    const typed = values.text(name);
    return typed === wall(shown[name])
      ? shown[name]
      : instantAt(typed.slice(0, 10), typed.slice(11));
  };
  const [start, end] = [moment("start"), moment("end")];
  const sound = job.basis === "ticket" && !job.doubts?.length;
  return sound && start === job.start && end === job.end ? {} : { start, end };
}

function ExtraFields({ name, extra }: { name: string; extra: Partial<Extra> }) {
  const kinds = [
    ["other", t("Other")],
    ["toll", t("Toll")],
    ["parking", t("Parking")],
  ] as const;
  return (
    <div class="bill-extra">
      <SelectField name={`${name}.kind`} label={t("Extra")} choices={kinds} value={extra.kind} />
      <Field name={`${name}.note`} label={t("Description")} value={extra.note} />
      <Field name={`${name}.amount`} label={t("Amount")} value={extra.amount} />
    </div>
  );
}
