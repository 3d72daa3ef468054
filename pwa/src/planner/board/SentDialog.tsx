import { Link } from "wouter-preact";
import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { Dialog } from "../../shared/ui/Dialog";
import { Reach } from "./Reach";

export type Sent = Model["DispatchView"];

export function sentText({ sent = 0, no_phone = [] }: Sent): string {
  const count = t("Jobs sent to the drivers: {sent}.", { sent });
  if (!no_phone.length) return count;
  return `${count} ${t("Drivers with no phone to receive them: {count}.", { count: no_phone.length })}`;
}

/** What a dispatch did not get to a driver, which a passing toast would let the planner miss. */
export function SentDialog({ sent, onClose }: { sent: Sent; onClose: () => void }) {
  const { held_back: kept = [], no_phone: untold = [] } = sent;
  const reasons = [...new Set(kept.map(({ reason }) => reason))];
  const title = kept.length
    ? t("Jobs held back: {count}", { count: kept.length })
    : t("Tell these drivers yourself");
  return (
    <Dialog title={title} onClose={onClose}>
      <p>{sentText(sent)}</p>
      {untold.length > 0 && <NoPhones drivers={untold} />}
      {kept.length > 0 && (
        <>
          <p>{t("These are on hold. Each is sent when its hold lifts.")}</p>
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
        </>
      )}
    </Dialog>
  );
}

function NoPhones({ drivers }: { drivers: Model["NoPhone"][] }) {
  return (
    <>
      <ul class="choices deliveries">
        {drivers.map((one) => (
          <li key={one.driver_id}>
            <div>
              <p>
                <b>{one.driver}</b> <span class="muted">{one.refs.join(", ")}</span>
              </p>
              {one.number ?? <span class="fault">{t("No number to ring or WhatsApp")}</span>}
            </div>
            <div class="row">
              {one.number ? (
                <Reach to={one} />
              ) : (
                <Link href="/fleet/drivers" class="button small">
                  {t("Add a number")}
                </Link>
              )}
            </div>
          </li>
        ))}
      </ul>
      <Link href="/phones">{t("Set up your drivers' phones")}</Link>
    </>
  );
}
