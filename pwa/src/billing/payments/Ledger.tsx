import { Link } from "wouter-preact";
import "./payments.css";
import type { Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { Downloads } from "../../shared/ui/Downloads";
import { FigureTable } from "../../shared/ui/Figures";
import { Loaded } from "../../shared/ui/Loaded";
import { type Period, PeriodPicker, searchText } from "../../shared/ui/PeriodPicker";
import type { Live } from "../../shared/useLive";
import { StatementDelivery } from "../sending/StatementDelivery";
import { bands } from "./ageing";

type Line = Partial<Model["LedgerEntry"]> & { description: string; balance: string | number };

/** A statement, as the office and the customer both see it. */
export function Ledger(props: { live: Live<Model["CustomerStatementView"]>; period: Period }) {
  const { live, period } = props;
  const id = live.data?.customer_id;
  return (
    <>
      <div class="row apart no-print">
        <PeriodPicker period={period} anyDate />
        {id && (
          <div class="row">
            <StatementDelivery customerId={id} period={period} />
            <Downloads path={`/accounts/${id}/statement/download${searchText(period)}`} />
          </div>
        )}
      </div>
      <Loaded live={live}>
        {({ accounts }) => accounts.map((one) => <Entries key={one.currency} account={one} />)}
      </Loaded>
    </>
  );
}

function Entries({ account }: { account: Model["LedgerView"] }) {
  const { currency, ageing } = account;
  const opening = { description: t("Opening balance"), balance: account.opening };
  const aged = bands().filter(([band]) => band !== "balance" && Number(ageing[band]));
  return (
    <div class="stack ledger">
      <FigureTable<Line>
        rows={[opening, ...account.entries]}
        columns={[
          {
            heading: t("Description"),
            cell: ({ invoice_id, description }) =>
              invoice_id ? (
                <Link href={`/bills/invoices/${invoice_id}`}>{description}</Link>
              ) : (
                description
              ),
            total: t("Closing balance"),
          },
          { heading: t("Date"), text: true, cell: ({ day }) => day && dayText(day, true) },
          { heading: t("Reference"), text: true, cell: (line) => line.reference },
          { heading: t("Amount"), cell: ({ amount }) => amount && moneyText(amount, currency) },
          {
            heading: t("Balance"),
            cell: (line) => moneyText(line.balance, currency),
            total: moneyText(account.closing, currency),
          },
        ]}
      />
      {aged.length > 0 && (
        <div class="card ledger-ageing">
          <span class="muted">{t("Age of the balance")}</span>
          {aged.map(([band, heading]) => (
            <span key={band}>
              {heading} <strong>{moneyText(ageing[band], currency)}</strong>
            </span>
          ))}
        </div>
      )}
    </div>
  );
}
