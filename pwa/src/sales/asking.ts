import { ApiError, api, type Model } from "../shared/api";
import { t } from "../shared/language";
import { toast } from "../shared/ui/Toasts";
import { type Detail, inOffice, onOrder } from "./parts";

export const mustAsk = (detail: Detail): boolean => !inOffice() && !detail.before_cutoff;

/** Does it, or asks the planner if it is too late. The cut-off may pass while a form is open. */
export async function doOrAsk(
  detail: Detail,
  act: () => Promise<unknown>,
  request: Model["RequestForm"],
  done: string,
): Promise<void> {
  if (!mustAsk(detail)) {
    try {
      await act();
      return toast(done);
    } catch (error) {
      if (!(error instanceof ApiError && error.code === "after-cutoff")) throw error;
    }
  }
  const params = onOrder(detail.order.id);
  await api.POST("/api/v1/orders/{order_id}/requests", { params, body: request });
  toast(t("Your request has gone to the planner."), "info");
}
