import { useState } from "preact/hooks";
import { Link, useLocation } from "wouter-preact";
import { api, type Model, read } from "../shared/api";
import { t } from "../shared/language";
import { STAFF } from "../shared/roles";
import { hasRole } from "../shared/session";
import { dayText, today } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { Downloads } from "../shared/ui/Downloads";
import { CheckField, Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Loaded } from "../shared/ui/Loaded";
import { Facts, Heading } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { BackLink, PrintButton } from "./Frame";
import { InvoicePaper } from "./InvoicePaper";
import { billsChanged } from "./refresh";
import { StateBadge, sumText } from "./wording";

type Props = { invoice: Model["InvoiceView"] };
type DialogProps = Props & { onClose: () => void };

const PAYMENT = "/api/v1/invoices/{invoice_id}/payment";
const paramsOf = (id: number) => ({ path: { invoice_id: id } });

export default function Invoice({ id }: { id: string }) {
  const params = paramsOf(Number(id));
  const load = () => read(api.GET("/api/v1/invoices/{invoice_id}", { params }));
  const live = useLive(load, [id], ["bills"]);
  return (
    <div class="stack bill-document">
      <BackLink to={hasRole(STAFF) ? "/bills/invoices" : "/bills"} label={t("Invoices")} />
      <Loaded live={live}>
        {(invoice) => (
          <>
            <div class="stack no-print">
              <Heading title={invoice.number}>
                <PrintButton />
                {hasRole(STAFF) && <Actions invoice={invoice} />}
              </Heading>
              <PaymentState invoice={invoice} />
            </div>
            <InvoicePaper invoice={invoice} />
            <Downloads path={`/invoices/${id}/download`} />
          </>
        )}
      </Loaded>
    </div>
  );
}

/** What has happened since it was issued. The paper below never changes. */
function PaymentState({ invoice }: Props) {
  const { corrects, credit_notes, paid_on, balance, currency } = invoice;
  const links = (corrects ? [corrects] : credit_notes).map(({ id, number, total }) => (
    <div key={id}>
      <Link href={`/bills/invoices/${id}`}>{number}</Link> {sumText(total, currency)}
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
          [t("Balance"), Number(balance) !== 0 && sumText(balance, currency)],
        ]}
      />
    </div>
  );
}

function Actions({ invoice }: Props) {
  const [open, setOpen] = useState<"credit" | "payment">();
  const [params, balance] = [paramsOf(invoice.id), Number(invoice.balance)];
  const close = () => setOpen(undefined);
  return (
    <>
      {invoice.jobs.some(({ standing }) => standing) && (
        <Action run={() => setOpen("credit")}>{t("Make a credit note")}</Action>
      )}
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
      {open === "credit" && <Credit invoice={invoice} onClose={close} />}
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
      <Facts items={[[t("Amount"), sumText(invoice.balance, invoice.currency)]]} />
      <Form submit={submit} action={t("Save")}>
        <Field name="paid_on" label={t("Paid on")} type="date" value={today()} required />
        <Field name="reference" label={t("Payment reference")} />
      </Form>
    </Dialog>
  );
}

function Credit({ invoice, onClose }: DialogProps) {
  const [, navigate] = useLocation();
  const jobs = invoice.jobs.filter(({ standing }) => standing);
  const submit = async (values: Values) => {
    const body = {
      reason: values.text("reason"),
      order_ids: values.checked("all") ? null : values.list("order_ids").map(Number),
      bill_again: values.checked("bill_again"),
    };
    const params = paramsOf(invoice.id);
    const note = await read(
      api.POST("/api/v1/invoices/{invoice_id}/credit-notes", { params, body }),
    );
    navigate(`/bills/invoices/${note.id}`);
  };
  const [all, setAll] = useState(jobs.length === 1);
  const [none, setNone] = useState(!all);
  const follow = (values: Values) => {
    setAll(values.checked("all"));
    setNone(!values.checked("all") && !values.checked("order_ids"));
  };
  return (
    <Dialog title={t("Make a credit note")} onClose={onClose}>
      <Form submit={submit} action={t("Issue credit note")} onInput={follow}>
        <Field name="reason" label={t("Reason")} hint={t("The customer sees this.")} required />
        <fieldset>
          <legend>{t("Jobs to credit")}</legend>
          <label class="check">
            <input type="checkbox" name="all" defaultChecked={all} required={none} />
            {t("All jobs")}
          </label>
          {!all &&
            jobs.map(({ order_id, ref, start, net }) => (
              <CheckField
                key={order_id}
                name="order_ids"
                value={String(order_id)}
                label={`${ref} · ${dayText(start.slice(0, 10))} · ${sumText(net, invoice.currency)}`}
              />
            ))}
        </fieldset>
        <CheckField
          name="bill_again"
          label={t("Let these jobs be adjusted and billed again")}
          checked
        />
      </Form>
    </Dialog>
  );
}
