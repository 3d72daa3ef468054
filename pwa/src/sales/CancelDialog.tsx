import { whenText } from "../customer/trip";
import { api } from "../shared/api";
import { moneyText, routeText } from "../shared/format";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { Notice } from "../shared/ui/Text";
import { doOrAsk, mustAsk } from "./asking";
import { type Detail, onOrder } from "./parts";

export function CancelDialog({ detail, onClose }: { detail: Detail; onClose: () => void }) {
  const { order, cancellation_fee } = detail;
  const cancel = () => api.POST("/api/v1/orders/{order_id}/cancel", { params: onOrder(order.id) });
  const confirm = () =>
    doOrAsk(detail, cancel, { cancel: true }, t("The order is cancelled.")).then(onClose);
  return (
    <Dialog title={t("Cancel order {ref}?", { ref: order.ref })} onClose={onClose}>
      <p>
        {whenText(order)} · {routeText(order)}
      </p>
      {mustAsk(detail) && <p>{t("The cut-off has passed, so the planner must approve this.")}</p>}
      {cancellation_fee && (
        <Notice tone="warn">
          {t("Cancelling this late costs {fee}.", { fee: moneyText(cancellation_fee) })}
        </Notice>
      )}
      <div class="form-actions">
        <Action look="danger" run={confirm}>
          {mustAsk(detail) ? t("Ask to cancel") : t("Yes, cancel it")}
        </Action>
        <Action run={onClose}>{t("Keep the order")}</Action>
      </div>
    </Dialog>
  );
}
