import { useState } from "preact/hooks";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { STAFF } from "../../shared/roles";
import { hasRole } from "../../shared/session";
import { Action } from "../../shared/ui/Action";
import { saveFile } from "../../shared/ui/Downloads";
import { Icon } from "../../shared/ui/Icon";
import { isAllTime, type Period, periodText, searchText } from "../../shared/ui/PeriodPicker";
import { Facts } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { Letters } from "./Letters";
import { type Envelope, MailDialog } from "./MailDialog";

const MAIL = "/api/v1/accounts/{customer_id}/statement/mail";

/** Null for a customer, who is not shown the office's post. */
function useMail(customer_id: number) {
  const load = async () =>
    hasRole(STAFF) ? read(api.GET(MAIL, { params: { path: { customer_id } } })) : null;
  return useLive(load, [customer_id], ["bills", "customers"]).data;
}

/** The buttons that download a customer's statement or mail it. */
export function StatementDelivery({ customerId, period }: { customerId: number; period: Period }) {
  const mail = useMail(customerId);
  const [mailing, setMailing] = useState(false);
  const days = { first_day: period.first_day, last_day: period.last_day };
  const params = { path: { customer_id: customerId } };
  const send = (envelope: Envelope) =>
    read(api.POST(MAIL, { params, body: { ...envelope, ...days } }));
  return (
    <>
      <Action
        look="small"
        run={() => saveFile(`/accounts/${customerId}/statement/pdf${searchText(days)}`)}
      >
        <Icon name="download" />
        PDF
      </Action>
      {mail?.mail_is_set_up && (
        <Action look="small" run={() => setMailing(true)}>
          {t("Send by e-mail")}
        </Action>
      )}
      {mail && mailing && (
        <MailDialog
          title={t("Send the statement by e-mail")}
          mail={mail}
          send={send}
          onClose={() => setMailing(false)}
        >
          <Facts items={[[t("Period"), isAllTime(days) ? t("Any date") : periodText(days)]]} />
        </MailDialog>
      )}
    </>
  );
}

/** The last statement or reminder that it was mailed. */
export function StatementLetters({ customerId }: { customerId: number }) {
  return <Letters letters={useMail(customerId)?.letters.slice(0, 1) ?? []} />;
}
