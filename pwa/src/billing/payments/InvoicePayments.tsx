import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { STAFF } from "../../shared/roles";
import { hasRole } from "../../shared/session";
import { dayText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Facts } from "../../shared/ui/Text";
import { billsChanged } from "../refresh";
import { StateBadge } from "../wording";
import { InvoicePaymentDialog } from "./PaymentDialog";
import { PaymentList } from "./PaymentList";

type Props = { invoice: Model["InvoiceView"] };

/** What has happened since it was issued. The paper below never changes. */
export function PaymentState({ invoice }: Props) {
  const { corrects, credit_notes, paid_on, balance, currency } = invoice;
  const links = (corrects ? [corrects] : credit_notes).map(({ id, number, total }) => (
    <div key={id}>
      <Link href={`/bills/invoices/${id}`}>{number}</Link> {moneyText(total, currency)}
    </div>
  ));
  const account = hasRole(STAFF) && (
    <Link href={`/bills/accounts/${invoice.customer_id}`}>{invoice.customer}</Link>
  );
  return (
    <>
      <div class="card">
        <Facts
          items={[
            [t("Status"), <StateBadge key="state" state={invoice.state} />],
            [corrects ? t("Invoice") : t("Credit notes"), links.length > 0 && links],
            [t("Paid on"), paid_on && dayText(paid_on, true)],
            [t("Balance"), Number(balance) !== 0 && moneyText(balance, currency)],
            [t("Statement"), account],
          ]}
        />
      </div>
      <PaymentList query={{ invoice_id: invoice.id }} />
    </>
  );
}

export function PaymentActions({ invoice }: Props) {
  const [paying, setPaying] = useState(false);
  const [params, balance] = [{ path: { invoice_id: invoice.id } }, Number(invoice.balance)];
  const keep = () => api.POST("/api/v1/invoices/{invoice_id}/keep-as-credit", { params });
  const refund = () => api.PUT("/api/v1/invoices/{invoice_id}/payment", { params, body: {} });
  return (
    <>
      {balance < 0 && (
        <>
          <Action run={() => keep().then(billsChanged)}>{t("Keep as credit")}</Action>
          <Action look="primary" run={() => refund().then(billsChanged)}>
            {t("Mark refunded")}
          </Action>
        </>
      )}
      {balance > 0 && (
        <Action look="primary" run={() => setPaying(true)}>
          {t("Mark paid")}
        </Action>
      )}
      {paying && <InvoicePaymentDialog invoice={invoice} onClose={() => setPaying(false)} />}
    </>
  );
}
