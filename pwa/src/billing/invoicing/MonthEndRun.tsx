import { useEffect, useRef, useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, asApiError, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import type { Period } from "../../shared/ui/PeriodPicker";
import { Notice } from "../../shared/ui/Text";
import { Batch } from "../sending/Batch";

export type Customer = Model["MonthEndCustomer"];
export type Month = Period & { with_earlier: boolean };

type Result = Model["MonthEndResult"];

interface Run extends Result {
  done: number;
  of: number;
  ended: boolean;
}

export const invoicesText = (count: number) =>
  count === 1 ? t("1 invoice") : t("{count} invoices", { count });

/** One request a customer, which gives the progress. Leaving the page stops it between two. */
export function useRun() {
  const [run, setRun] = useState<Run>();
  const stopped = useRef(false);
  const stop = () => {
    stopped.current = true;
  };
  useEffect(() => stop, []);
  const start = async (customers: Customer[], month: Month, issued_on: string | null) => {
    stopped.current = false;
    const invoices = [...(run?.invoices ?? [])];
    const now: Run = { invoices, faults: [], done: 0, of: customers.length, ended: false };
    for (const { customer_id, customer, invoices } of customers) {
      if (stopped.current) break;
      setRun({ ...now });
      const expected_totals = invoices.map(({ total }) => total);
      const body = { ...month, customer_id, issued_on, expected_totals };
      try {
        const result = await read(api.POST("/api/v1/invoices/month-end", { body }));
        now.invoices.push(...result.invoices);
        now.faults.push(...result.faults);
      } catch (fault) {
        const { status, message } = asApiError(fault);
        now.faults.push({ customer_id, customer, why: message });
        if (status === 0 || status === 401) stop();
      }
      now.done += 1;
    }
    setRun({ ...now, ended: true });
  };
  return { run, start, stop };
}

export function RunReport({ run, stop }: { run: Run; stop: () => void }) {
  const { invoices, faults, done, of } = run;
  if (!run.ended) {
    const text = t("Invoicing customer {number} of {count}…", { number: done + 1, count: of });
    return (
      <section class="card stack">
        <div class="row apart">
          <span role="status">{text}</span>
          <Action run={stop}>{t("Stop here")}</Action>
        </div>
        <progress class="month-end-progress" aria-label={text} value={done} max={of} />
      </section>
    );
  }
  const [first, last] = [invoices[0], invoices.at(-1)];
  return (
    <section class="card stack">
      <Notice tone={first ? "good" : "info"}>
        {t("Issued: {invoices}.", { invoices: invoicesText(invoices.length) })}{" "}
        <div>{[...new Set([first?.number, last?.number])].join(" – ")}</div>
      </Notice>
      {done < of && <Notice tone="warn">{t("It was stopped. The rest still wait below.")}</Notice>}
      {faults.map(({ customer_id, customer, why }) => (
        <Notice key={customer_id} tone="bad">
          {t("{name}: {note}", { name: customer, note: why })}
        </Notice>
      ))}
      {first && (
        <div class="row">
          <Batch invoiceIds={invoices.map(({ id }) => id)} />
          <Link href="/bills/invoices" class="button small">
            {t("See the invoices")}
          </Link>
        </div>
      )}
    </section>
  );
}
