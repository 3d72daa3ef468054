import { useState } from "preact/hooks";
import { useLocation } from "wouter-preact";
import { api, type Model, read } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { STAFF } from "../shared/roles";
import { hasRole } from "../shared/session";
import { dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { Downloads } from "../shared/ui/Downloads";
import { CheckField, Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Loaded } from "../shared/ui/Loaded";
import { Heading } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { BackLink } from "./Frame";
import { InvoicePaper } from "./InvoicePaper";
import { IssueDate, issueDateIn } from "./invoicing/IssueDate";
import { PaymentActions, PaymentState } from "./payments/InvoicePayments";
import { InvoiceDelivery, InvoiceLetters } from "./sending/InvoiceDelivery";

type Props = { invoice: Model["InvoiceView"] };
type DialogProps = Props & { onClose: () => void };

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
                <InvoiceDelivery invoice={invoice} />
                {hasRole(STAFF) && <Actions invoice={invoice} />}
              </Heading>
              <PaymentState invoice={invoice} />
              <InvoiceLetters invoice={invoice} />
            </div>
            <InvoicePaper invoice={invoice} />
            <Downloads path={`/invoices/${id}/download`} />
          </>
        )}
      </Loaded>
    </div>
  );
}

function Actions({ invoice }: Props) {
  const [crediting, setCrediting] = useState(false);
  return (
    <>
      {invoice.jobs.some(({ standing }) => standing) && (
        <Action run={() => setCrediting(true)}>{t("Make a credit note")}</Action>
      )}
      <PaymentActions invoice={invoice} />
      {crediting && <Credit invoice={invoice} onClose={() => setCrediting(false)} />}
    </>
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
      issued_on: issueDateIn(values),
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
                label={`${ref} · ${dayText(start.slice(0, 10))} · ${moneyText(net, invoice.currency)}`}
              />
            ))}
        </fieldset>
        <CheckField
          name="bill_again"
          label={t("Let these jobs be adjusted and billed again")}
          checked
        />
        <IssueDate />
      </Form>
    </Dialog>
  );
}
