import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { Dialog } from "../../shared/ui/Dialog";

export type Sent = Model["DispatchView"];

export const sentText = ({ sent = 0 }: Sent) => t("Jobs sent to the drivers: {sent}.", { sent });

/** What a dispatch held back, which a passing toast would let the planner miss. */
export function SentDialog({ sent, onClose }: { sent: Sent; onClose: () => void }) {
  const kept = sent.held_back ?? [];
  const reasons = [...new Set(kept.map(({ reason }) => reason))];
  return (
    <Dialog title={t("Jobs held back: {count}", { count: kept.length })} onClose={onClose}>
      <p>
        {sentText(sent)} {t("These are on hold. Each is sent when its hold lifts.")}
      </p>
      <ul class="choices">
        {reasons.map((reason) => (
          <li key={reason}>
            <div>
              <p class="fault">{reason}</p>
              {kept.flatMap((job) => (job.reason === reason ? job.ref : [])).join(", ")}
            </div>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
