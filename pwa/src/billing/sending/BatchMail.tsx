import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Facts, Notice } from "../../shared/ui/Text";
import { billsChanged } from "../refresh";
import { Progress } from "./Progress";

type Item = Model["BatchItemView"];

export function BatchMail({ items, tickets }: { items: Item[]; tickets: boolean }) {
  const [paidToo, setPaidToo] = useState(false);
  const those = (...states: Item["state"][]) => items.filter(({ state }) => states.includes(state));
  const going = [...those("ready", "failed"), ...(paidToo ? those("paid") : [])];
  const [sent, waiting, paid] = [those("sent").length, those("waiting"), those("paid").length];
  const progress = { done: sent, of: sent + waiting.length };
  const send = async () => {
    // By id, so that nothing goes that was not counted on the button.
    const body = { invoice_ids: going.map(({ id }) => id), tickets, paid_too: paidToo };
    await api.POST("/api/v1/invoices/batch/mail", { body });
    billsChanged();
  };
  const facts: [string, number | null][] = [
    [t("Mailed"), (!waiting.length && sent) || null],
    [t("Credited in full, so not mailed"), those("credited").length || null],
  ];
  const delay = waiting.find(({ fault }) => fault)?.fault;
  return (
    <>
      {paid > 0 && (
        <label class="check">
          <input type="checkbox" checked={paidToo} onChange={() => setPaidToo(!paidToo)} />
          {t("Also mail those that are paid ({count})", { count: paid })}
        </label>
      )}
      {facts.some(([, count]) => count) && <Facts items={facts} />}
      <Unaddressed items={those("no-address")} />
      <Failures items={those("failed")} />
      {waiting.length > 0 && (
        <>
          <Progress label={t("Mailed: {done} of {of}", progress)} {...progress} />
          <small class={delay ? "fault" : "muted"}>
            {delay
              ? `${delay} ${t("The server keeps trying.")}`
              : t("You can close this. The rest will still go.")}
          </small>
        </>
      )}
      {going.length > 0 && (
        <Action look="primary" run={send}>
          {t("Send {count} by e-mail", { count: going.length })}
        </Action>
      )}
    </>
  );
}

function Unaddressed({ items }: { items: Item[] }) {
  const customers = new Map(items.map((item) => [item.customer_id, item.customer]));
  if (!customers.size) return null;
  return (
    <Notice tone="warn">
      <div>
        {t("These customers have no e-mail address:")}
        <ul class="bill-named">
          {[...customers].map(([id, name]) => (
            <li key={id}>
              <Link href={`/customers/${id}`}>{name}</Link>
            </li>
          ))}
        </ul>
      </div>
    </Notice>
  );
}

function Failures({ items }: { items: Item[] }) {
  if (!items.length) return null;
  return (
    <Notice tone="bad">
      <div>
        {t("Not mailed")}
        <ul class="bill-named">
          {items.map(({ id, number, customer, fault }) => (
            <li key={id}>
              <Link href={`/bills/invoices/${id}`}>{number}</Link> · {customer} · {fault}
            </li>
          ))}
        </ul>
      </div>
    </Notice>
  );
}
