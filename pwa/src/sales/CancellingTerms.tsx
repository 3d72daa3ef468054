import { api } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { momentText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { type Detail, inOffice, onOrder } from "./parts";

/** Until when an order can be changed, and what cancelling it costs. These are two times. */
export function CancellingTerms({ detail }: { detail: Detail }) {
  if (!inOffice()) {
    return (
      <small class="muted">
        {cutoffText(detail)} {feeText(detail)}
      </small>
    );
  }
  if (!detail.fee_kept) return null;
  const params = onOrder(detail.order.id);
  return (
    <div class="row apart">
      <small class="muted">{feeText(detail)}</small>
      <Action look="small" run={() => api.DELETE("/api/v1/orders/{order_id}/kept-fee", { params })}>
        {t("Lift the fee")}
      </Action>
    </div>
  );
}

function cutoffText({ before_cutoff, cutoff, cancellation_fee, free_until }: Detail): string {
  if (!before_cutoff) {
    return t("The cut-off has passed. A change or a cancellation now goes to the planner.");
  }
  return cancellation_fee || free_until
    ? t("You can change it yourself until {time}.", { time: momentText(cutoff) })
    : t("You can change or cancel until {time}.", { time: momentText(cutoff) });
}

export function feeAmount({ cancellation_fee, currency, price }: Detail): string {
  const amount = moneyText(cancellation_fee ?? 0, currency);
  return Number(price?.tax) ? t("{amount} plus tax", { amount }) : amount;
}

function feeText(detail: Detail) {
  const { cancellation_fee, fee_kept, free_until } = detail;
  if (!cancellation_fee) {
    return free_until && t("Cancelling is free until {time}.", { time: momentText(free_until) });
  }
  const fee = feeAmount(detail);
  return fee_kept
    ? t("It was changed at short notice, so cancelling it still costs {fee}.", { fee })
    : t("Cancelling this late costs {fee}.", { fee });
}
