import { useState } from "preact/hooks";
import { useLocation } from "wouter-preact";
import { api, type Model, read } from "../shared/api";
import { moneyText } from "../shared/format";
import { t } from "../shared/language";
import { dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { FigureTable } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import { Facts, Notice } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";
import { useLive } from "../shared/useLive";
import { SearchBox } from "./parts";
import "./twins.css";

type Named = Model["IdAndName"];
const MOST_CHOICES = 8;
const MOST_PRICES = 20;

/** Without `kept`, it first asks which customer to keep. */
export function MergeDialog(props: { twin: Named; kept?: Named; onClose: () => void }) {
  const [{ twin, kept }, setPair] = useState({ twin: props.twin, kept: props.kept });
  return (
    <Dialog title={t("Merge customers")} onClose={props.onClose}>
      {kept ? (
        <Preview
          twin={twin}
          kept={kept}
          swap={() => setPair({ twin: kept, kept: twin })}
          onClose={props.onClose}
        />
      ) : (
        <Choice twin={twin} choose={(chosen) => setPair({ twin, kept: chosen })} />
      )}
    </Dialog>
  );
}

function Choice({ twin, choose }: { twin: Named; choose: (kept: Named) => void }) {
  const [q, search] = useState("");
  const load = async (): Promise<Named[]> => {
    if (q) return (await read(api.GET("/api/v1/customers", { params: { query: { q } } }))).items;
    const { items } = await read(api.GET("/api/v1/customer-twins"));
    const pairs = items.map((pair) => [pair.twin, pair.kept]);
    return pairs.filter((pair) => pair.some(({ id }) => id === twin.id)).flat();
  };
  const live = useLive(load, [q], ["customers"]);
  const others = live.data?.filter(({ id }) => id !== twin.id).slice(0, MOST_CHOICES) ?? [];
  return (
    <>
      <p>{t("Which customer is the same firm as {name}?", { name: twin.name })}</p>
      <div class="row">
        <SearchBox label={t("Name or phone")} value={q} onChange={search} />
      </div>
      <Loaded live={live}>
        {() => (
          <div class="row twin-choice">
            {others.map((other) => (
              <Action key={other.id} run={() => choose(other)}>
                {other.name}
              </Action>
            ))}
            {q && !others.length && t("No customer matches “{words}”.", { words: q })}
          </div>
        )}
      </Loaded>
    </>
  );
}

function Preview(props: { twin: Named; kept: Named; swap: () => void; onClose: () => void }) {
  const { twin, kept, swap, onClose } = props;
  const [, go] = useLocation();
  const path = { customer_id: twin.id };
  const into = { into: kept.id };
  const load = () =>
    read(api.GET("/api/v1/customers/{customer_id}/merge", { params: { path, query: into } }));
  const live = useLive(load, [twin.id, kept.id], ["bills"]);
  const names = { twin: twin.name, kept: kept.name };
  const merge = async () => {
    await api.POST("/api/v1/customers/{customer_id}/merge", { params: { path }, body: into });
    toast(t("{twin} has been merged into {kept}.", names));
    onClose();
    go(`/customers/${kept.id}`, { replace: location.pathname !== "/customers" });
  };
  return (
    <>
      <div class="row apart">
        <strong class="twin-names">{t("Keep {kept}, and merge {twin} into it.", names)}</strong>
        <Action look="small" run={swap}>
          {t("Keep the other")}
        </Action>
      </div>
      <Loaded live={live}>
        {(preview) => (
          <>
            <Moving counts={preview.moving} />
            {preview.notes.length > 0 && (
              <ul class="merge-notes">
                {preview.notes.map((note) => (
                  <li key={note}>{note}</li>
                ))}
              </ul>
            )}
            <Prices prices={preview.prices} />
            <Notice tone="warn">
              {t(
                "This cannot be undone. The users of each will see the orders and bills of both. Issued invoices stay as they are.",
              )}
            </Notice>
            <div class="form-actions">
              <Action look="danger" run={merge}>
                {t("Merge")}
              </Action>
              <Action run={onClose}>{t("Go back")}</Action>
            </div>
          </>
        )}
      </Loaded>
    </>
  );
}

function Moving({ counts }: { counts: Model["MergeCounts"] }) {
  const labelled: [string, number][] = [
    [t("Orders"), counts.orders],
    [t("Sites"), counts.sites],
    [t("Users"), counts.users],
    [t("Quotes"), counts.quotes],
    [t("Invoices"), counts.invoices],
    [t("Payments"), counts.payments],
  ];
  const items = labelled.filter(([, count]) => count);
  if (!items.length) return null;
  return (
    <div class="stack tight">
      <h3>{t("What moves")}</h3>
      <Facts items={items} />
    </div>
  );
}

function Prices({ prices }: { prices: Model["MergePrice"][] }) {
  if (!prices.length) return <p class="muted">{t("No price changes.")}</p>;
  const column = (heading: string, key: "before" | "after") => ({
    heading,
    cell: (row: Model["MergePrice"]) => {
      const amount = row[key];
      return amount === null ? t("No price") : moneyText(amount, row.currency);
    },
  });
  return (
    <div class="stack tight">
      <h3>{t("Prices that change, before tax ({n})", { n: prices.length })}</h3>
      <FigureTable
        rows={prices.slice(0, MOST_PRICES)}
        columns={[
          { heading: t("Order"), cell: (row) => row.ref },
          { heading: t("Day"), text: true, cell: (row) => dayText(row.day) },
          column(t("Price now"), "before"),
          column(t("After the merge"), "after"),
        ]}
      />
      {prices.length > MOST_PRICES && (
        <small class="muted">{t("The first {n} are shown.", { n: MOST_PRICES })}</small>
      )}
    </div>
  );
}
