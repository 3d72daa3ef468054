import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { dayOf, dayText, timeText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Downloads } from "../../shared/ui/Downloads";
import { Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Empty } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";

export function Trail() {
  const [withOrders, setWithOrders] = useState(false);
  const [words, setWords] = useState("");
  // The cursor of each page turned so far, which is the way back.
  const [cursors, setCursors] = useState<string[]>([]);
  const query = { with_orders: withOrders, q: words, cursor: cursors.at(-1) };
  const live = useLive(
    () => read(api.GET("/api/v1/audit", { params: { query } })),
    [query],
    ["orders", "users"],
  );
  const toggle = () => {
    setWithOrders(!withOrders);
    setCursors([]);
  };
  const search = (typed: string) => {
    setWords(typed.trim());
    setCursors([]);
  };
  // Only on Enter, since a search reads the whole trail.
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    search(new Values(event.currentTarget as HTMLFormElement).text("q"));
  };
  const filter = new URLSearchParams({ with_orders: String(withOrders), q: words });
  return (
    <>
      <div class="row list-tools">
        <form class="row trail-search" onSubmit={submit}>
          <input
            type="search"
            name="q"
            aria-label={t("A user, a plate, a name or a ref")}
            placeholder={t("A user, a plate, a name or a ref")}
            maxLength={120}
            onInput={(event) => event.currentTarget.value || search("")}
          />
          <button type="submit" class="button">
            {t("Search")}
          </button>
        </form>
        <label class="check">
          <input type="checkbox" checked={withOrders} onChange={toggle} />
          {t("Include changes to orders")}
        </label>
        <Downloads path={`/fleet-lists?list=audit&${filter}`} />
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
            <Empty
              icon="list"
              title={words ? t("Nothing matches that search.") : t("Nothing has been changed yet")}
            />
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
