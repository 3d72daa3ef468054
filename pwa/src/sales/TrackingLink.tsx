import { useRef, useState } from "preact/hooks";
import { api } from "../shared/api";
import { t } from "../shared/language";
import { dayOf, dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { toast } from "../shared/ui/Toasts";
import { Confirmation } from "./Confirmation";
import { type Detail, onOrder } from "./parts";

interface Props {
  detail: Detail;
  reload: () => void;
}

export function TrackingLink({ detail, reload }: Props) {
  return (
    <>
      <LinkCard detail={detail} reload={reload} />
      <Confirmation orderId={detail.order.id} confirmation={detail.confirmation} reload={reload} />
    </>
  );
}

function LinkCard({ detail, reload }: Props) {
  const { link, order, confirmation } = detail;
  const box = useRef<HTMLInputElement>(null);
  const [revoking, setRevoking] = useState(false);
  const params = onOrder(order.id);
  const renew = () => api.POST("/api/v1/orders/{order_id}/link", { params }).then(reload);
  const revoke = async () => {
    await api.DELETE("/api/v1/orders/{order_id}/link", { params });
    setRevoking(false);
    reload();
  };
  const copy = async () => {
    box.current?.select();
    // Plain HTTP has no clipboard, so there the link is only selected.
    if (!navigator.clipboard || !link) return;
    await navigator.clipboard.writeText(link.url);
    toast(t("The link is copied."));
  };
  if (!link) {
    return (
      <section class="card stack tight no-print">
        <h2>{t("Tracking link")}</h2>
        <p class="muted">{t("The last link has expired or was revoked.")}</p>
        <div class="row">
          <Action run={renew}>{t("Make a new link")}</Action>
        </div>
      </section>
    );
  }
  // The office confirms to the customer. A customer passes the link to its site, with no price.
  const text = t("Follow order {ref} here: {link}", { ref: order.ref, link: link.url });
  return (
    <section class="card stack tight no-print">
      <h2>{t("Tracking link")}</h2>
      <p class="muted">
        {t("Anyone with it can follow this job, with no account, until {day}.", {
          day: dayText(dayOf(link.expires_at), true),
        })}
      </p>
      <input ref={box} readOnly aria-label={t("Tracking link")} value={link.url} />
      <div class="row link-actions">
        <Action run={copy}>{t("Copy")}</Action>
        <a
          class="button"
          href={confirmation?.whatsapp_url ?? `https://wa.me/?text=${encodeURIComponent(text)}`}
          target="_blank"
          rel="noreferrer"
        >
          WhatsApp
        </a>
        <a class="button" href={`/track/${order.tracking_token}`} target="_blank" rel="noopener">
          {t("Open")}
        </a>
        <Action look="danger" run={() => setRevoking(true)}>
          {t("Revoke")}
        </Action>
      </div>
      {revoking && (
        <Dialog title={t("Revoke the tracking link?")} onClose={() => setRevoking(false)}>
          <p>{t("It stops working at once for everyone who has it. You can make a new one.")}</p>
          <div class="form-actions">
            <Action look="danger" run={revoke}>
              {t("Revoke the link")}
            </Action>
          </div>
        </Dialog>
      )}
    </section>
  );
}
