import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { RadioCard } from "../../shared/ui/RadioCard";
import "./payments.css";
import { api, type Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { STAFF } from "../../shared/roles";
import { hasRole } from "../../shared/session";
import { dayText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Badge, Notice } from "../../shared/ui/Text";
import { usePages } from "../../shared/usePages";
import { billsChanged } from "../refresh";

type Payment = Model["PaymentView"];
type Query = { customer_id?: number; invoice_id?: number; first_day?: string; last_day?: string };

const sizeOf = ({ amount, currency }: Payment) => moneyText(Math.abs(Number(amount)), currency);

/** Nothing at all while there are none. */
export function PaymentList({ query }: { query: Query }) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/payments", { params: { query: { ...query, cursor } } });
  const { live, more } = usePages(page, [query], ["bills"]);
  const [reversing, setReversing] = useState<Payment>();
  if (!live.data?.items.length) return null;
  return (
    <section class="card payments no-print">
      <h2>{t("Payments")}</h2>
      {live.data.items.map((payment) => (
        <div key={payment.id} class="payment">
          <Details payment={payment} />
          {hasRole(STAFF) && !payment.reversed_on && (
            <Action look="small" run={() => setReversing(payment)}>
              {t("Reverse")}
            </Action>
          )}
        </div>
      ))}
      {more && <Action run={more}>{t("Show more")}</Action>}
      {reversing && <Reversal payment={reversing} onClose={() => setReversing(undefined)} />}
    </section>
  );
}

function Details({ payment }: { payment: Payment }) {
  const { currency, reversed_on, reversed_by, reversal_reason } = payment;
  const money = (amount: string | number) => ({ amount: moneyText(amount, currency) });
  const facts = [dayText(payment.paid_on, true), payment.reference, payment.recorded_by];
  return (
    <div>
      <div class="row">
        <strong>{reversed_on ? <s>{sizeOf(payment)}</s> : sizeOf(payment)}</strong>
        {payment.kind === "refund" && <Badge tone="moving">{t("Refund")}</Badge>}
        {reversed_on && (
          <Badge tone="bad">{payment.mistake ? t("Entered by mistake") : t("Reversed")}</Badge>
        )}
      </div>
      <div class="muted">{facts.filter(Boolean).join(" · ")}</div>
      <div class="payment-shares">
        {payment.invoices.map(({ invoice_id, number, amount }) => (
          <span key={invoice_id}>
            <Link href={`/bills/invoices/${invoice_id}`}>{number}</Link>{" "}
            {moneyText(amount, currency)}
          </span>
        ))}
        {Number(payment.unallocated) > 0 && (
          <span>{t("{amount} in credit", money(payment.unallocated))}</span>
        )}
        {Number(payment.refunded) > 0 && (
          <span>{t("{amount} refunded", money(payment.refunded))}</span>
        )}
        {reversed_on &&
          [
            t("Reversed on {day}", { day: dayText(reversed_on, true) }),
            reversed_by,
            reversal_reason,
          ]
            .filter(Boolean)
            .join(" · ")}
      </div>
    </div>
  );
}

function Reversal({ payment, onClose }: { payment: Payment; onClose: () => void }) {
  const submit = async (values: Values) => {
    const params = { path: { payment_id: payment.id } };
    const body = { reason: values.text("reason"), mistake: values.text("mistake") === "yes" };
    await api.POST("/api/v1/payments/{payment_id}/reverse", { params, body });
    billsChanged();
    onClose();
  };
  const numbers = payment.invoices.map(({ number }) => number).join(", ");
  const day = dayText(payment.paid_on, true);
  const choice = (value: string, label: string, meaning: string) => (
    <RadioCard name="mistake" value={value} label={label} meaning={meaning} />
  );
  return (
    <Dialog title={t("Reverse {amount}?", { amount: sizeOf(payment) })} onClose={onClose}>
      <Form submit={submit} action={t("Reverse")} look="danger">
        <fieldset class="stack tight" aria-label={t("What happened?")}>
          {choice(
            "yes",
            t("It was entered by mistake"),
            t("It never counted. Statements are put right from {day}.", { day }),
          )}
          {choice(
            "no",
            t("It bounced or was sent back"),
            t("It counted until today. Earlier balances stay as they were."),
          )}
        </fieldset>
        {numbers && <p>{t("It comes off {numbers}.", { numbers })}</p>}
        {Number(payment.refunded) > 0 && (
          <Notice tone="warn">
            {t("{amount} of it was refunded, which the customer will then owe.", {
              amount: moneyText(payment.refunded, payment.currency),
            })}
          </Notice>
        )}
        <Field name="reason" label={t("Reason")} hint={t("Only the office sees this.")} required />
      </Form>
    </Dialog>
  );
}
