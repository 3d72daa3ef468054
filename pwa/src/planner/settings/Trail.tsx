import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { dayOf, dayText, timeText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Downloads } from "../../shared/ui/Downloads";
import { Loaded } from "../../shared/ui/Loaded";
import { Empty } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";

export function Trail() {
  const [withOrders, setWithOrders] = useState(false);
  // The cursor of each page turned so far, which is the way back.
  const [cursors, setCursors] = useState<string[]>([]);
  const query = { with_orders: withOrders, cursor: cursors.at(-1) };
  const live = useLive(
    () => read(api.GET("/api/v1/audit", { params: { query } })),
    [query],
    ["fleet", "settings", "users"],
  );
  const toggle = () => {
    setWithOrders(!withOrders);
    setCursors([]);
  };
  return (
    <>
      <div class="row apart">
        <label class="check">
          <input type="checkbox" checked={withOrders} onChange={toggle} />
          {t("Include changes to orders")}
        </label>
        <Downloads path={`/fleet-lists?list=audit&with_orders=${withOrders}`} />
      </div>
      <Loaded live={live}>
        {({ items, next }) =>
          items.length ? (
            <>
              <ol class="card trail">{items.map(entry)}</ol>
              <div class="row apart">
                <Action disabled={!cursors.length} run={() => setCursors(cursors.slice(0, -1))}>
                  {t("Newer")}
                </Action>
                <Action disabled={!next} run={() => next && setCursors([...cursors, next])}>
                  {t("Older")}
                </Action>
              </div>
            </>
          ) : (
            <Empty icon="list" title={t("Nothing has been changed yet")} />
          )
        }
      </Loaded>
    </>
  );
}

function entry({ id, at, by, message, order_id, ref }: Model["TrailEntry"]) {
  return (
    <li key={id}>
      <time class="muted" dateTime={at}>
        {dayText(dayOf(at), true)} {timeText(at)}
      </time>
      <strong>{by ?? t("System")}</strong>
      <span>
        {order_id && <Link href={`/orders/${order_id}`}>{ref}</Link>} {message}
      </span>
    </li>
  );
}
