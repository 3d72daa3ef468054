import { useState } from "preact/hooks";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { STAFF } from "../../shared/roles";
import { hasRole } from "../../shared/session";
import { Action } from "../../shared/ui/Action";
import { saveFile } from "../../shared/ui/Downloads";
import { CheckField } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { useLive } from "../../shared/useLive";
import { invoicePdfPath } from "./files";
import { Letters } from "./Letters";
import { type Envelope, MailDialog } from "./MailDialog";

type Props = { invoice: Model["InvoiceView"] };

const MAIL = "/api/v1/invoices/{invoice_id}/mail";
const paramsOf = (invoice: Props["invoice"]) => ({ path: { invoice_id: invoice.id } });
const hasTickets = ({ corrects, jobs }: Props["invoice"]) =>
  !corrects && jobs.some(({ basis }) => basis !== "cancelled");

/** Null for a customer, who is not shown the office's post. */
function useMail(invoice: Props["invoice"]) {
  const load = async () =>
    hasRole(STAFF) ? read(api.GET(MAIL, { params: paramsOf(invoice) })) : null;
  return useLive(load, [invoice.id], ["bills", "customers"]).data;
}

/** The buttons that download an invoice or mail it. */
export function InvoiceDelivery({ invoice }: Props) {
  const mail = useMail(invoice);
  const [mailing, setMailing] = useState(false);
  const send = (envelope: Envelope, values: Values) => {
    const body = { ...envelope, tickets: values.checked("tickets") };
    return read(api.POST(MAIL, { params: paramsOf(invoice), body }));
  };
  const download = (tickets: boolean, label: string) => (
    <Action run={() => saveFile(invoicePdfPath(invoice.id, tickets))}>
      <Icon name="download" />
      {label}
    </Action>
  );
  return (
    <>
      {download(false, "PDF")}
      {hasTickets(invoice) && download(true, t("PDF with tickets"))}
      {mail?.mail_is_set_up && <Action run={() => setMailing(true)}>{t("Send by e-mail")}</Action>}
      {mail && mailing && (
        <MailDialog
          title={t("Send {number} by e-mail", { number: invoice.number })}
          mail={mail}
          send={send}
          onClose={() => setMailing(false)}
        >
          {hasTickets(invoice) && (
            <CheckField name="tickets" label={t("With the signed tickets")} />
          )}
        </MailDialog>
      )}
    </>
  );
}

export function InvoiceLetters({ invoice }: Props) {
  return <Letters letters={useMail(invoice)?.letters ?? []} />;
}
