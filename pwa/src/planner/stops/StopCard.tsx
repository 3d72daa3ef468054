import { useState } from "preact/hooks";
import { api, HOLDS_SHOWN, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { DAY_MS, MINUTE_MS, momentText, now } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Form } from "../../shared/ui/Form";
import { Badge } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { refresh } from "../board/day";
import type { Order } from "./StoppedOrders";
import type { Ring } from "./ToRing";

export function StopCard(props: { stop: Model["StopView"]; orders: Order[]; ring: Ring }) {
  const { stop, orders, ring } = props;
  const [removing, setRemoving] = useState(false);
  const [start, end] = [Date.parse(stop.start), Date.parse(stop.end)];
  const begun = start <= now();
  const request = { params: { path: { time_off_id: stop.id } }, headers: HOLDS_SHOWN };
  const extend = (ms: number) => async () => {
    const body = { end: new Date(end + ms).toISOString() };
    await api.POST("/api/v1/stops/{time_off_id}/extend", { ...request, body }).finally(refresh);
    toast(t("Work stays stopped until {time}.", { time: momentText(body.end) }));
  };
  const over = async (sending: Promise<unknown>) => {
    await sending.finally(refresh);
    const caught = orders.filter(
      (order) => Date.parse(order.start) < end && (begun || start < Date.parse(order.end)),
    );
    ring(caught, () => t("The stop is over"));
    toast(t("The stop is over. Those whom it held are being told."));
  };
  return (
    <section class="card stop" aria-label={t("Stop to work")}>
      <div>
        <Badge tone={begun ? "bad" : "warn"}>{begun ? t("In force") : t("Still to come")}</Badge>{" "}
        <span class="muted">{stop.reason}</span>
        <h2>
          {momentText(stop.start)} – {momentText(stop.end)}
        </h2>
      </div>
      <div class="row">
        <Action run={extend(120 * MINUTE_MS)}>{t("2 more hours")}</Action>
        <Action run={extend(DAY_MS)}>{t("1 more day")}</Action>
        <Action run={() => over(api.POST("/api/v1/stops/{time_off_id}/end", request))}>
          {begun ? t("End it now") : t("Call it off")}
        </Action>
        {begun && (
          <Action look="quiet" run={() => setRemoving(true)}>
            {t("It was a mistake")}
          </Action>
        )}
      </div>
      {removing && (
        <Dialog title={t("Remove this stop?")} onClose={() => setRemoving(false)}>
          <Form
            action={t("Remove the stop")}
            submit={() => over(api.DELETE("/api/v1/time-off/{time_off_id}", request))}
          >
            <p>{t("Its holds lift. Orders that you rebooked or cancelled stay as they are.")}</p>
          </Form>
        </Dialog>
      )}
    </section>
  );
}
