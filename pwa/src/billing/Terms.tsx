import { useRef, useState } from "preact/hooks";
import { ImportLink } from "../planner/sheets/ImportLink";
import { api, type Model, read, readAll } from "../shared/api";
import { t } from "../shared/language";
import { dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Downloads } from "../shared/ui/Downloads";
import { CheckField, Field, NotesField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Loaded } from "../shared/ui/Loaded";
import { toast } from "../shared/ui/Toasts";
import { useLive } from "../shared/useLive";
import { Frame } from "./Frame";
import { PublicHolidays } from "./invoicing/PublicHolidays";
import { RepricingNotice } from "./Repricing";
import { billsChanged } from "./refresh";
import { Reminders } from "./sending/Reminders";

type Settings = Model["BillingSettings"];
type Typed = Exclude<keyof Settings, "sundays_are_holidays" | "yearly_numbers">;

export default function Terms() {
  const live = useLive(() => read(api.GET("/api/v1/billing-terms")), [], []);
  return (
    <Frame>
      <RepricingNotice />
      <div class="columns bill-terms">
        <section class="card stack">
          <Loaded live={live}>{(terms) => <TermsForm terms={terms} />}</Loaded>
        </section>
        <div class="stack">
          <Reminders />
          <Holidays />
        </div>
      </div>
    </Frame>
  );
}

function TermsForm({ terms }: { terms: Settings }) {
  const next = useLive(() => read(api.GET("/api/v1/invoices/next-numbers")), [], ["bills"]);
  const sent = useRef<Record<string, unknown>>(terms);
  const submit = async (values: Values) => {
    const typed = Object.entries(terms).map(([name, value]): [string, unknown] => [
      name,
      typeof value === "boolean" ? values.checked(name) : values.optional(name),
    ]);
    // A starting number may have been used since the form opened, and must not be set again.
    const isOldStart = (name: string, value: unknown) =>
      name.endsWith("_start") && String(value) === String(sent.current[name]);
    const body = Object.fromEntries(typed.filter(([name, value]) => !isOldStart(name, value)));
    await api.PATCH("/api/v1/billing-terms", { body: body as Settings });
    sent.current = Object.fromEntries(typed);
    billsChanged();
    toast(t("Saved."));
  };
  const field = (name: Typed, label: string, more = {}) => (
    <Field name={name} label={label} value={terms[name]} required {...more} />
  );
  const time = (name: "night_from" | "night_until", label: string) =>
    field(name, label, { type: "time", value: terms[name]?.slice(0, 5) });
  const nextIs = (number?: string) => ({ hint: number && t("Next: {number}", { number }) });
  const whole = { inputMode: "numeric" };
  return (
    <Form submit={submit} action={t("Save")}>
      <h2>{t("Time charged")}</h2>
      <div class="bill-pairs">
        {time("night_from", t("Night begins"))}
        {time("night_until", t("Night ends"))}
        {field("step_minutes", t("Round up to (minutes)"), whole)}
        {field("early_minutes", t("Free if early by (minutes)"), whole)}
      </div>
      <CheckField
        name="sundays_are_holidays"
        label={t("Sundays carry the holiday surcharge")}
        checked={terms.sundays_are_holidays}
      />
      <h2>{t("Invoices")}</h2>
      <div class="bill-pairs">
        {field("payment_days", t("Days to pay"), whole)}
        {field("tax_name", t("Name of the tax"), { required: false })}
      </div>
      {field("registration", t("Business or tax registration"), { required: false })}
      <NotesField name="payment_details" label={t("How to pay")} value={terms.payment_details} />
      <h2>{t("Numbering")}</h2>
      <div class="bill-pairs from-top">
        {field("invoice_prefix", t("Invoice prefix"), nextIs(next.data?.invoice))}
        {field("credit_prefix", t("Credit note prefix"), nextIs(next.data?.credit_note))}
      </div>
      <CheckField
        name="yearly_numbers"
        label={t("Print the year, and count from 1 each year")}
        checked={terms.yearly_numbers}
      />
      <details open={Boolean(terms.invoice_start || terms.credit_start) || undefined}>
        <summary>{t("Carry on from your old books")}</summary>
        <div class="bill-pairs">
          {field("invoice_start", t("Invoices start at"), { ...whole, required: false })}
          {field("credit_start", t("Credit notes start at"), { ...whole, required: false })}
        </div>
      </details>
    </Form>
  );
}

function Holidays() {
  const page = (cursor?: string) => api.GET("/api/v1/holidays", { params: { query: { cursor } } });
  const live = useLive(() => readAll(page), [], ["bills"]);
  const [added, setAdded] = useState(0);
  const [offering, setOffering] = useState(false);
  const add = async (values: Values) => {
    const body = { day: values.text("day"), name: values.text("name") };
    await api.PUT("/api/v1/holidays", { body });
    setAdded(added + 1);
    billsChanged();
  };
  const remove = (day: string) =>
    api.DELETE("/api/v1/holidays", { params: { query: { day } } }).then(billsChanged);
  return (
    <section class="card stack">
      <div class="row apart">
        <h2>{t("Holidays")}</h2>
        <div class="row">
          <Downloads path="/holidays/download" />
          <ImportLink kind="holidays" look="small" />
        </div>
      </div>
      <p class="muted">{t("Work on these days carries the holiday surcharge.")}</p>
      <Action run={() => setOffering(true)}>{t("Add public holidays")}</Action>
      {offering && <PublicHolidays onClose={() => setOffering(false)} />}
      <Form key={added} submit={add} action={t("Add holiday")}>
        <div class="bill-pairs">
          <Field name="day" label={t("Day")} type="date" required />
          <Field name="name" label={t("Name")} required />
        </div>
      </Form>
      <Loaded live={live}>
        {(holidays) => (
          <ul class="bill-holidays">
            {[...holidays].reverse().map(({ day, name }) => (
              <li key={day} class="row apart">
                <span>
                  <strong>{dayText(day, true)}</strong> {name}
                </span>
                <Action look="quiet small" run={() => remove(day)}>
                  {t("Remove")}
                  <span class="visually-hidden"> {name}</span>
                </Action>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </section>
  );
}
