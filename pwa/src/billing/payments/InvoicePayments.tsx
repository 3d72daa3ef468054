import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, today } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Facts } from "../../shared/ui/Text";
import { billsChanged } from "../refresh";
import { StateBadge } from "../wording";

type Props = { invoice: Model["InvoiceView"] };
type DialogProps = Props & { onClose: () => void };

const PAYMENT = "/api/v1/invoices/{invoice_id}/payment";
const paramsOf = (id: number) => ({ path: { invoice_id: id } });

/** What has happened since it was issued. The paper below never changes. */
export function PaymentState({ invoice }: Props) {
  const { corrects, credit_notes, paid_on, balance, currency } = invoice;
  const links = (corrects ? [corrects] : credit_notes).map(({ id, number, total }) => (
    <div key={id}>
      <Link href={`/bills/invoices/${id}`}>{number}</Link> {moneyText(total, currency)}
    </div>
  ));
  return (
    <div class="card">
      <Facts
        items={[
          [t("Status"), <StateBadge key="state" state={invoice.state} />],
          [corrects ? t("Invoice") : t("Credit notes"), links.length > 0 && links],
          [t("Paid on"), paid_on && dayText(paid_on, true)],
          [t("Payment reference"), invoice.payment_reference],
          [t("Balance"), Number(balance) !== 0 && moneyText(balance, currency)],
        ]}
      />
    </div>
  );
}

export function PaymentActions({ invoice }: Props) {
  const [open, setOpen] = useState<"payment">();
  const [params, balance] = [paramsOf(invoice.id), Number(invoice.balance)];
  const close = () => setOpen(undefined);
  return (
    <>
      {invoice.paid_on && (
        <Action run={() => api.DELETE(PAYMENT, { params }).then(billsChanged)}>
          {t("Mark unpaid")}
        </Action>
      )}
      {balance < 0 && (
        <Action
          look="primary"
          run={() => api.PUT(PAYMENT, { params, body: {} }).then(billsChanged)}
        >
          {t("Mark refunded")}
        </Action>
      )}
      {balance > 0 && (
        <Action look="primary" run={() => setOpen("payment")}>
          {t("Mark paid")}
        </Action>
      )}
      {open === "payment" && <Payment invoice={invoice} onClose={close} />}
    </>
  );
}

function Payment({ invoice, onClose }: DialogProps) {
  const submit = async (values: Values) => {
    const body = { paid_on: values.text("paid_on"), reference: values.optional("reference") };
    await api.PUT(PAYMENT, { params: paramsOf(invoice.id), body });
    billsChanged();
    onClose();
  };
  return (
    <Dialog title={t("Mark paid")} onClose={onClose}>
      <Facts items={[[t("Amount"), moneyText(invoice.balance, invoice.currency)]]} />
      <Form submit={submit} action={t("Save")}>
        <Field name="paid_on" label={t("Paid on")} type="date" value={today()} required />
        <Field name="reference" label={t("Payment reference")} />
      </Form>
    </Dialog>
  );
}
