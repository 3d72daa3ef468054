import { api, type Model, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { timeText } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { Downloads } from "../../shared/ui/Downloads";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty, type Tone } from "../../shared/ui/Text";
import { type Live, useLive } from "../../shared/useLive";
import type { Day } from "./day";

type Delivery = Model["DeliveryView"];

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

export function ReachDriver({ delivery }: { delivery: Delivery }) {
  return (
    <>
      {delivery.call_url && (
        <a class="button small" href={delivery.call_url}>
          <Icon name="phone" /> {t("Call")}
        </a>
      )}
      <a class="button small" href={delivery.whatsapp_url} target="_blank" rel="noreferrer">
        WhatsApp
      </a>
    </>
  );
}

export function Drivers({ board, onClose }: { board: Day; onClose: () => void }) {
  const live = useDeliveries(board.day);
  const rank = ({ state }: Delivery) => Object.keys(STATES).indexOf(state);
  const row = (delivery: Delivery) => {
    const [tone, name] = STATES[delivery.state];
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
          {delivery.unseen_change && <Badge tone="warn">{t("Has not seen a change")}</Badge>}
        </div>
        <div class="row">
          <ReachDriver delivery={delivery} />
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
              <ul class="choices">{[...deliveries].sort((a, b) => rank(a) - rank(b)).map(row)}</ul>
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
