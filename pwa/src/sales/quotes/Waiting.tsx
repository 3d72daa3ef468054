import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";

/** For the office's other screens. It draws nothing while nobody waits. */
export function Waiting() {
  const { data } = useLive(() => read(api.GET("/api/v1/quotes/waiting")), [], ["customers"]);
  if (!(data?.requests || data?.not_booked)) return null;
  const { requests, not_booked } = data;
  return (
    <Notice tone={not_booked ? "bad" : "info"}>
      <div class="row apart">
        <div>
          {not_booked > 0 && (
            <p>{t("Quotes accepted but not booked: {count}", { count: not_booked })}</p>
          )}
          {requests > 0 && <p>{t("Requests for a price: {count}", { count: requests })}</p>}
        </div>
        <Link href="/orders/quotes" class="button small">
          {t("See them")}
        </Link>
      </div>
    </Notice>
  );
}
