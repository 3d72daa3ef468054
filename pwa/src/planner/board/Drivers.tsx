import { api, type Model, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { timeText } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { Downloads } from "../../shared/ui/Downloads";
import { Loaded } from "../../shared/ui/Loaded";
import { HoldBadge } from "../../shared/ui/Status";
import { Badge, Empty, type Tone } from "../../shared/ui/Text";
import { type Live, useLive } from "../../shared/useLive";
import type { Day } from "./day";
import { HeardBadge, holdersOn, ReachHolder } from "./Holders";
import { Reach } from "./Reach";

export type Delivery = Model["DeliveryView"];

// Those who need chasing come first.
const STATES: Record<Delivery["state"], [Tone, () => string]> = {
  declined: ["bad", () => t("Declined")],
  sent: ["warn", () => t("Sent")],
  received: ["info", () => t("Received by the phone")],
  unsent: ["plain", () => t("Not sent yet")],
  accepted: ["good", () => t("Accepted")],
};

export function useDeliveries(date: string, wanted = true): Live<Delivery[]> {
  const page = (cursor?: string) =>
    api.GET("/api/v1/deliveries", { params: { query: { date, cursor } } });
  return useLive(async () => (wanted ? readAll(page) : []), [date, wanted], ["orders", "delivery"]);
}

export function Drivers({ board, onClose }: { board: Day; onClose: () => void }) {
  const live = useDeliveries(board.day);
  const holders = holdersOn(board);
  const holderOf = ({ jobs }: Delivery) => {
    const theirs = holders.filter((holder) =>
      holder.jobs.some(({ order_id }) => jobs.some(({ id }) => id === order_id)),
    );
    return theirs.find((holder) => !holder.heard) ?? theirs[0];
  };
  const rank = (delivery: Delivery) =>
    holderOf(delivery)?.heard === false ? -1 : Object.keys(STATES).indexOf(delivery.state);
  const row = (delivery: Delivery) => {
    const [tone, name] = STATES[delivery.state];
    const holder = holderOf(delivery);
    return (
      <li key={delivery.driver_id}>
        <div>
          <p>
            <b>{delivery.driver}</b>{" "}
            <span class="muted">
              {delivery.jobs.map(({ start }) => timeText(start)).join(", ")}
            </span>
          </p>
          <Badge tone={tone}>{name()}</Badge>{" "}
          {holder ? (
            <>
              <HoldBadge /> <HeardBadge holder={holder} />
            </>
          ) : (
            delivery.unseen_change && <Badge tone="warn">{t("Has not seen a change")}</Badge>
          )}
        </div>
        <div class="row">
          {holder?.heard === false ? <ReachHolder holder={holder} /> : <Reach to={delivery} />}
        </div>
      </li>
    );
  };
  return (
    <Dialog title={t("Who has their jobs")} onClose={onClose}>
      <Loaded live={live}>
        {(deliveries) =>
          deliveries.length ? (
            <>
              <ul class="choices deliveries">
                {[...deliveries].sort((a, b) => rank(a) - rank(b)).map(row)}
              </ul>
              <Downloads path={`/deliveries/download?date=${board.day}`} />
            </>
          ) : (
            <Empty icon="phone" title={t("No driver has a job on this day.")} />
          )
        }
      </Loaded>
    </Dialog>
  );
}
