import { useState } from "preact/hooks";
import { whenText } from "../customer/trip";
import { ReasonField } from "../planner/desk/Reason";
import { api } from "../shared/api";
import { routeText } from "../shared/format";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { CheckField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Notice } from "../shared/ui/Text";
import { doOrAsk, mustAsk } from "./asking";
import { feeAmount } from "./CancellingTerms";
import { type Detail, inOffice, onOrder } from "./parts";

export function CancelDialog({ detail, onClose }: { detail: Detail; onClose: () => void }) {
  const { order, cancellation_fee } = detail;
  const [calledOff, setCalledOff] = useState(false);
  const confirm = (values: Values) => {
    const body = { reason: values.optional("reason"), called_off: values.checked("called_off") };
    const cancel = () =>
      api.POST("/api/v1/orders/{order_id}/cancel", { params: onOrder(order.id), body });
    return doOrAsk(detail, cancel, { cancel: true }, t("The order is cancelled.")).then(onClose);
  };
  return (
    <Dialog title={t("Cancel order {ref}?", { ref: order.ref })} onClose={onClose}>
      <Form
        action={mustAsk(detail) ? t("Ask to cancel") : t("Yes, cancel it")}
        look="danger"
        submit={confirm}
        onInput={(values) => setCalledOff(values.checked("called_off"))}
        beside={<Action run={onClose}>{t("Keep the order")}</Action>}
      >
        <p>
          {inOffice() && `${order.customer} · `}
          {whenText(order)} · {routeText(order)}
        </p>
        {order.tandem && (
          <Notice tone="warn">
            {t("This is a tandem lift, so that day's other cranes are cancelled too.")}
          </Notice>
        )}
        {order.hire_id && !order.tandem && <p>{t("The rest of its hire goes ahead.")}</p>}
        {mustAsk(detail) && <p>{t("The cut-off has passed, so the planner must approve this.")}</p>}
        {cancellation_fee && !calledOff && (
          <Notice tone="warn">
            {t("Cancelling this late costs {fee}.", {
              fee: feeAmount(detail),
            })}
          </Notice>
        )}
        {inOffice() && (
          <>
            <ReasonField usual={[t("The customer asked"), t("We had no lorry"), t("Weather")]} />
            <CheckField name="called_off" label={t("We are calling it off, so there is no fee")} />
          </>
        )}
      </Form>
    </Dialog>
  );
}
