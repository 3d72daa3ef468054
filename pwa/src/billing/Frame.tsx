import type { ComponentChildren } from "preact";
import { Link } from "wouter-preact";
import "./billing.css";
import { t } from "../shared/language";
import { PLANNERS, STAFF } from "../shared/roles";
import { hasRole } from "../shared/session";
import { Icon } from "../shared/ui/Icon";
import { Heading, Tabs } from "../shared/ui/Text";

export function Frame({ children }: { children: ComponentChildren }) {
  const planners = (tab: [string, string]) => (hasRole(PLANNERS) ? [tab] : []);
  return (
    <div class="stack bills">
      <Heading title={t("Bills")} />
      {hasRole(STAFF) && (
        <Tabs
          tabs={[
            ["/bills", t("To bill")],
            ["/bills/invoices", t("Invoices")],
            ["/bills/accounts", t("Accounts")],
            ...planners(["/bills/statements", t("Subcontractors")]),
            ["/bills/rates", t("Rate cards")],
            ...planners(["/bills/terms", t("Terms and holidays")]),
          ]}
        />
      )}
      {children}
    </div>
  );
}

export function BackLink({ to, label }: { to: string; label: string }) {
  return (
    <Link href={to} class="bills-back no-print">
      <Icon name="back" />
      {label}
    </Link>
  );
}

export function PrintButton() {
  return (
    <button type="button" class="button" onClick={() => print()}>
      <Icon name="print" />
      {t("Print or save as PDF")}
    </button>
  );
}
