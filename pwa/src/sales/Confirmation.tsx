import { api, type Model } from "../shared/api";
import { t } from "../shared/language";
import { momentText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Notice } from "../shared/ui/Text";
import { onOrder } from "./parts";

interface Props {
  /** Any order of a hire stands for all of it. */
  orderId: number;
  confirmation?: Model["ConfirmationView"] | null;
  reload: () => void;
}

/** Whether a confirmation was mailed. A firm with no mail sees nothing of it. */
export function Confirmation({ orderId, confirmation, reload }: Props) {
  const { letter, can_mail, needs_address } = confirmation ?? {};
  if (!letter && !can_mail && !needs_address) return null;
  const send = () =>
    api.POST("/api/v1/orders/{order_id}/confirmation", { params: onOrder(orderId) }).then(reload);
  return (
    <section class="card stack tight no-print">
      <h2>{t("Confirmation")}</h2>
      {letter && <Letter {...letter} />}
      {!letter && <p class="muted">{t("No confirmation was mailed.")}</p>}
      {needs_address && <p class="muted">{t("This customer has no e-mail address.")}</p>}
      {can_mail && (
        <div class="row">
          <Action run={send}>{letter ? t("Mail it again") : t("Mail it now")}</Action>
        </div>
      )}
    </section>
  );
}

function Letter({ state, address, sent_at }: Model["MailedView"]) {
  if (state === "failed") {
    return <Notice tone="warn">{t("It could not be mailed to {address}.", { address })}</Notice>;
  }
  return (
    <p class="muted">
      {sent_at
        ? t("Mailed to {address} on {time}.", { address, time: momentText(sent_at) })
        : t("It is being mailed to {address}.", { address })}
    </p>
  );
}
