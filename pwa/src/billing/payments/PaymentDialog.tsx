import { useState } from "preact/hooks";
import { api, type Model, newId, read, readAll } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { company } from "../../shared/session";
import { dayText, today } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { CheckField, Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";
import { billsChanged } from "../refresh";
import { sumOf } from "../wording";
import { useSlipCheck } from "./slips";

type Closing = { onClose: () => void };

/** One key for as long as the dialog is open, so sending it again records nothing more. */
function useOnce() {
  return useState(() => ({ "Idempotency-Key": newId() }))[0];
}

function factsOf(values: Values) {
  return {
    amount: values.number("amount") ?? 0,
    paid_on: values.text("paid_on"),
    reference: values.optional("reference"),
  };
}

function MoneyFields(props: { currency: string; amount?: string | number; hint?: string }) {
  return (
    <>
      <Field
        name="amount"
        label={t("Amount ({currency})", { currency: props.currency })}
        value={props.amount}
        hint={props.hint}
        inputMode="decimal"
        autocomplete="off"
        required
      />
      <Field name="paid_on" label={t("Paid on")} type="date" value={today()} required />
      <Field name="reference" label={t("Payment reference")} hint={t("The customer sees this.")} />
    </>
  );
}

async function send(body: Model["ReceiptForm"], headers: Record<string, string>) {
  const { unallocated, currency } = await read(api.POST("/api/v1/payments", { body, headers }));
  toast(
    Number(unallocated)
      ? t("Payment recorded. {amount} is kept as credit.", {
          amount: moneyText(unallocated, currency),
        })
      : t("Payment recorded."),
  );
  billsChanged();
}

/** For one customer, or with a choice of them. */
export function PaymentDialog(
  props: Closing & { customerId?: number; customers?: [string, string][] },
) {
  const headers = useOnce();
  const check = useSlipCheck("payment");
  const [customer_id, setCustomer] = useState(props.customerId ?? 0);
  const [chosen, setChosen] = useState("");
  const [ticked, setTicked] = useState<number[]>([]);
  const query = { customer_id, state: "unpaid" } as const;
  const page = (cursor?: string) =>
    api.GET("/api/v1/invoices", { params: { query: { ...query, cursor } } });
  const live = useLive(async () => (customer_id ? readAll(page) : []), [customer_id], []);
  const unpaid = [...(live.data ?? [])].sort(
    (a, b) => a.issued_on.localeCompare(b.issued_on) || a.id - b.id,
  );
  const currencies = [...new Set([...unpaid.map((row) => row.currency), company().currency])];
  const currency = currencies.find((one) => one === chosen) ?? currencies[0] ?? "";
  const open = unpaid.filter((row) => row.currency === currency);
  const named = open.filter((row) => ticked.includes(row.id));
  const amount = moneyText(
    sumOf((named.length ? named : open).map((row) => row.balance)),
    currency,
  );
  const hint = named.length
    ? t("Unpaid on the ticked invoices: {amount}.", { amount })
    : t("Unpaid: {amount}. The oldest invoice is paid first.", { amount });

  const follow = (values: Values) => {
    setCustomer(props.customerId ?? Number(values.text("customer_id")));
    setChosen(values.text("currency"));
    setTicked(values.list("invoice_ids").map(Number));
  };
  const submit = async (values: Values) => {
    const entry = { ...factsOf(values), customer_id, currency };
    const ids = values.list("invoice_ids").map(Number);
    await check(entry);
    await send({ ...entry, invoice_ids: ids.length ? ids : null }, headers);
    props.onClose();
  };
  return (
    <Dialog title={t("Record a payment")} onClose={props.onClose}>
      <Form submit={submit} action={t("Save")} onInput={follow}>
        {!props.customerId && (
          <SelectField
            name="customer_id"
            label={t("Customer")}
            choices={props.customers ?? []}
            blank=""
            required
          />
        )}
        {currencies.length > 1 && (
          <SelectField
            key={customer_id}
            name="currency"
            label={t("Currency")}
            value={currency}
            choices={currencies.map((one) => [one, one])}
          />
        )}
        <MoneyFields currency={currency} hint={customer_id && live.data ? hint : undefined} />
        {open.length > 1 && (
          <details>
            <summary>{t("Choose the invoices")}</summary>
            {open.map(({ id, number, issued_on, balance }) => (
              <CheckField
                key={id}
                name="invoice_ids"
                value={String(id)}
                label={`${number} · ${dayText(issued_on, true)} · ${moneyText(balance, currency)}`}
              />
            ))}
          </details>
        )}
      </Form>
    </Dialog>
  );
}

export function InvoicePaymentDialog(props: Closing & { invoice: Model["InvoiceView"] }) {
  const { id, customer_id, currency, balance } = props.invoice;
  const headers = useOnce();
  const check = useSlipCheck("payment");
  const submit = async (values: Values) => {
    const entry = { ...factsOf(values), customer_id, currency };
    await check(entry);
    await send({ ...entry, invoice_ids: [id] }, headers);
    props.onClose();
  };
  return (
    <Dialog title={t("Mark paid")} onClose={props.onClose}>
      <Form submit={submit} action={t("Save")}>
        <MoneyFields
          currency={currency}
          amount={balance}
          hint={t("Less leaves the rest unpaid. More is kept as credit.")}
        />
      </Form>
    </Dialog>
  );
}

export function RefundDialog(
  props: Closing & { customerId: number; balance: Model["AccountBalance"] },
) {
  const { currency, unallocated } = props.balance;
  const headers = useOnce();
  const check = useSlipCheck("refund");
  const submit = async (values: Values) => {
    const body = { ...factsOf(values), customer_id: props.customerId, currency };
    await check(body);
    await api.POST("/api/v1/refunds", { body, headers });
    billsChanged();
    props.onClose();
  };
  return (
    <Dialog title={t("Record a refund")} onClose={props.onClose}>
      <Form submit={submit} action={t("Save")}>
        <MoneyFields currency={currency} amount={unallocated} />
      </Form>
    </Dialog>
  );
}
