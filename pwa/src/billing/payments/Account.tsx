import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, read } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Headlines } from "../../shared/ui/Figures";
import { Loaded } from "../../shared/ui/Loaded";
import { usePeriod } from "../../shared/ui/PeriodPicker";
import { Heading, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { BackLink } from "../Frame";
import { billsChanged } from "../refresh";
import { StatementLetters } from "../sending/StatementDelivery";
import { CreditLimitDialog, LimitUse } from "./CreditLimit";
import { Ledger } from "./Ledger";
import { PaymentDialog, RefundDialog } from "./PaymentDialog";
import { PaymentList } from "./PaymentList";

export default function Account({ id }: { id: string }) {
  const customer_id = Number(id);
  const path = { customer_id };
  const period = usePeriod("ninety");
  const [open, setOpen] = useState<"payment" | "limit">();
  const close = () => setOpen(undefined);
  const readAccount = () => read(api.GET("/api/v1/accounts/{customer_id}", { params: { path } }));
  const readStatement = () =>
    read(api.GET("/api/v1/accounts/{customer_id}/statement", { params: { path, query: period } }));
  const live = useLive(readAccount, [id], ["bills"]);
  const statement = useLive(readStatement, [id, period], ["bills"]);
  return (
    <div class="stack bills">
      <BackLink to="/bills/accounts" label={t("Accounts")} />
      <Loaded live={live}>
        {(account) => (
          <>
            <Heading title={account.customer}>
              <Action run={() => setOpen("limit")}>{t("Credit limit")}</Action>
              <Action look="primary" run={() => setOpen("payment")}>
                {t("Record a payment")}
              </Action>
            </Heading>
            {account.balances.map((balance) => (
              <Balance key={balance.currency} customerId={customer_id} balance={balance} />
            ))}
            {account.credit_limit && <LimitUse use={account.credit_limit} />}
            <h2>{t("Statement")}</h2>
            <StatementLetters customerId={customer_id} />
            <Ledger live={statement} period={period} />
            <PaymentList query={{ customer_id, ...period }} />
            {open === "payment" && <PaymentDialog customerId={customer_id} onClose={close} />}
            {open === "limit" && <CreditLimitDialog account={account} onClose={close} />}
          </>
        )}
      </Loaded>
    </div>
  );
}

function Balance(props: { customerId: number; balance: Model["AccountBalance"] }) {
  const { balance } = props;
  const { currency } = balance;
  const [refunding, setRefunding] = useState(false);
  const credit = Number(balance.unallocated);
  const amount = moneyText(Math.abs(credit), currency);
  const spend = () =>
    api.POST("/api/v1/accounts/{customer_id}/use-credit", {
      params: { path: { customer_id: props.customerId } },
      body: { currency },
    });
  const use = Number(balance.not_due) + Number(balance.overdue) > 0 && (
    <Action look="small" run={() => spend().finally(billsChanged)}>
      {t("Use it on unpaid invoices")}
    </Action>
  );
  return (
    <>
      <Headlines
        items={[
          [t("Balance"), moneyText(balance.balance, currency)],
          [t("Overdue"), moneyText(balance.overdue, currency)],
        ]}
      />
      {credit > 0 && (
        <div class="card row apart">
          <span>{t("{amount} of credit will go to the next invoice.", { amount })}</span>
          <div class="row">
            {use}
            <Action look="small" run={() => setRefunding(true)}>
              {t("Record a refund")}
            </Action>
          </div>
        </div>
      )}
      {balance.refunds_due.length > 0 && (
        <div class="card row apart">
          <div class="payment-shares">
            {t("Refund due")}
            {balance.refunds_due.map(({ invoice_id, number, amount }) => (
              <span key={invoice_id}>
                <Link href={`/bills/invoices/${invoice_id}`}>{number}</Link>{" "}
                {moneyText(amount, currency)}
              </span>
            ))}
          </div>
          {credit <= 0 && use}
        </div>
      )}
      {credit < 0 && (
        <Notice tone="warn">
          {t("{amount} was refunded out of a payment since reversed. The next payment covers it.", {
            amount,
          })}
        </Notice>
      )}
      {refunding && <RefundDialog {...props} onClose={() => setRefunding(false)} />}
    </>
  );
}
