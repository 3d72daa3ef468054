import "../shared/styles/a4.css";
import "./paper.css";
import type { Model } from "../shared/api";
import { amountText, moneyText, numberText } from "../shared/format";
import { t } from "../shared/language";
import { DAY_MS, dayText } from "../shared/time";
import { periodText } from "../shared/ui/PeriodPicker";
import { Facts } from "../shared/ui/Text";
import { durationText, sumOf } from "./wording";

type Invoice = Model["InvoiceView"];

/** The document as it was issued. It shows nothing but what the invoice itself holds. */
export function InvoicePaper({ invoice }: { invoice: Invoice }) {
  const { corrects, currency, due_on, note } = invoice;
  return (
    <article class="card paper printed">
      <div class="paper-top">
        <Party party={invoice.seller} />
        <div class="paper-title">
          <h2>{corrects ? t("Credit note") : t("Invoice")}</h2>
          {invoice.number}
        </div>
        <div>
          <h3>{t("Bill to")}</h3>
          <Party party={invoice.buyer} />
        </div>
        <Facts
          items={[
            [t("Issued"), dayText(invoice.issued_on, true)],
            [t("Due"), due_on && dayText(due_on, true)],
            [t("Period"), periodText(invoice)],
            [t("Corrects invoice"), corrects?.number],
            [corrects ? t("Reason") : t("Note"), note],
          ]}
        />
      </div>
      <table>
        <thead>
          <tr>
            <th scope="col">{t("Jobs on {number}", { number: invoice.number })}</th>
            <th scope="col" class="figure">
              {t("Time")}
            </th>
            <th scope="col" class="figure paper-rate">
              {t("Hourly rate")}
            </th>
            <th scope="col" class="figure">
              {t("Amount ({currency})", { currency })}
            </th>
          </tr>
        </thead>
        {invoice.jobs.map((job) => (
          <JobLines key={job.order_id} job={job} currency={currency} />
        ))}
      </table>
      <div class="paper-end">
        <div>
          {invoice.payment_details && (
            <>
              <h3>{t("How to pay")}</h3>
              <p class="lines">{withWholeNumbers(invoice.payment_details)}</p>
            </>
          )}
        </div>
        <Totals invoice={invoice} />
      </div>
    </article>
  );
}

/** A line would break at an account number's hyphens, and the payer might copy half of it. */
function withWholeNumbers(text: string) {
  return text.split(/(\d[\d-]{0,30}\d)/).map((part, n) =>
    n % 2 ? (
      <span key={n} class="figure">
        {part}
      </span>
    ) : (
      part
    ),
  );
}

function Party({ party }: { party: Model["InvoiceParty"] }) {
  const { name, address, phone, registration } = party;
  return (
    <div>
      <strong class="paper-name">{name}</strong>
      <p class="lines muted">{[address, phone, registration].filter(Boolean).join("\n")}</p>
    </div>
  );
}

/** Read from the text, since the company's time zone may have changed since. */
function wallSpan(start: string, end: string) {
  const days = (Date.parse(end.slice(0, 10)) - Date.parse(start.slice(0, 10))) / DAY_MS;
  return `${start.slice(11, 16)}–${end.slice(11, 16)}${days ? ` +${days}` : ""}`;
}

function signedText({ on_site_at, done_at, extras }: Model["InvoicedSeal"], currency: string) {
  const times = on_site_at && done_at ? wallSpan(on_site_at, done_at) : t("no times");
  const amount = amountText(sumOf(extras.map((extra) => extra.amount)), currency);
  return extras.length
    ? t("Ticket changed after signing. Signed for {times}, with extras of {amount}.", {
        times,
        amount,
      })
    : t("Ticket changed after signing. Signed for {times}, with no extras.", { times });
}

const AS_BOOKED: Model["Basis"][] = ["no-ticket", "doubtful", "relieved", "stopped", "cancelled"];

function JobLines({ job, currency }: { job: Model["InvoicedJobView"]; currency: string }) {
  const [day, span] = [job.start.slice(0, 10), wallSpan(job.start, job.end)];
  const booked = AS_BOOKED.includes(job.basis);
  const particulars = [
    job.customer_ref && t("Your order number: {number}", { number: job.customer_ref }),
    job.site && t("{name}: {note}", { name: t("Site"), note: job.site }),
    job.plate && t("{name}: {note}", { name: t("Plate"), note: job.plate }),
    job.signer &&
      (job.has_signature
        ? t("Signed by {name}", { name: job.signer })
        : t("Name on ticket: {name} (not signed)", { name: job.signer })),
  ].filter(Boolean);
  return (
    <tbody>
      <tr>
        <th scope="rowgroup" colSpan={4}>
          {dayText(day, true)} · {job.ref}{" "}
          <span class="muted">
            {[booked ? t("{times} as booked", { times: span }) : span, job.route, job.nature]
              .filter(Boolean)
              .join(" · ")}
          </span>
        </th>
      </tr>
      {particulars.length > 0 && (
        <tr>
          <td colSpan={4} class="muted">
            {particulars.join(" · ")}
          </td>
        </tr>
      )}
      {job.signed && (
        <tr>
          <td colSpan={4}>
            <em>{signedText(job.signed, currency)}</em>
          </td>
        </tr>
      )}
      {job.lines.map(({ description, minutes, hourly_rate, amount }, index) => (
        <tr key={index}>
          <td>{description}</td>
          <td class="figure">{minutes !== null && durationText(minutes)}</td>
          <td class="figure paper-rate">
            {hourly_rate !== null && amountText(hourly_rate, currency)}
          </td>
          <td class="figure">{amountText(amount, currency)}</td>
        </tr>
      ))}
    </tbody>
  );
}

function Totals({ invoice }: { invoice: Invoice }) {
  const taxes = invoice.taxes.map(({ percent, net, amount }) => [
    t("{tax} at {percent}% on {amount}", {
      tax: invoice.tax_name ?? t("Tax"),
      percent: numberText(percent, 4),
      amount: amountText(net, invoice.currency),
    }),
    amountText(amount, invoice.currency),
  ]);
  const lines = [
    ...(taxes.length
      ? [[t("Before tax"), amountText(invoice.net, invoice.currency)], ...taxes]
      : []),
    [t("Total"), moneyText(invoice.total, invoice.currency)],
  ];
  return (
    <dl class="paper-totals">
      {lines.map(([label, amount]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd class="figure">{amount}</dd>
        </div>
      ))}
    </dl>
  );
}
