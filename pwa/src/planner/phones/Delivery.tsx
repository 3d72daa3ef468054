import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { timeText } from "../../shared/time";
import { Badge, type Tone } from "../../shared/ui/Text";

export type Delivery = Model["DeliveryView"];
type State = Delivery["state"];

/** Those that most need the planner come first. */
export const STATES: State[] = ["declined", "sent", "received", "unsent", "accepted"];

export function stateLook(state: State): [Tone, string] {
  const looks: Record<State, [Tone, string]> = {
    declined: ["bad", t("Declined")],
    unsent: ["plain", t("Not sent yet")],
    sent: ["warn", t("Sent")],
    received: ["info", t("Received by the phone")],
    accepted: ["good", t("Accepted")],
  };
  return looks[state];
}

export function DeliveryCell({ delivery }: { delivery?: Delivery }) {
  if (!delivery) return <span class="muted">{t("No jobs")}</span>;
  const { state, jobs, unseen_change } = delivery;
  const [tone, name] = stateLook(state);
  const job = state === "accepted" ? undefined : jobs.find((job) => job.state === state);
  const history = [
    jobs.map(({ ref, start }) => `${timeText(start)} ${ref}`).join(", "),
    job?.dispatched_at && t("sent {time}", { time: timeText(job.dispatched_at) }),
    job?.received_at && t("received {time}", { time: timeText(job.received_at) }),
    job?.reminded_at && t("reminded {time}", { time: timeText(job.reminded_at) }),
  ];
  return (
    <div class="row">
      <Badge tone={tone}>{name}</Badge>
      {unseen_change && <Badge tone="warn">{t("Change not seen")}</Badge>}
      <small class="muted">{history.filter(Boolean).join(" · ")}</small>
    </div>
  );
}
