import { Link } from "wouter-preact";
import { t } from "../../shared/language";
import { PLANNERS } from "../../shared/roles";
import { company, hasRole } from "../../shared/session";
import { Notice } from "../../shared/ui/Text";

/** An invoice keeps the name and address that the company had when it was issued. */
export function LetterheadWarning() {
  const { name, lacks_letterhead } = company();
  if (!lacks_letterhead) return null;
  return (
    <Notice tone="warn">
      <span>
        {t(
          "Your company's name or address is not filled in. Invoices will be issued as “{name}”, and cannot be changed later.",
          { name },
        )}{" "}
        {hasRole(PLANNERS) ? (
          <Link href="/settings">{t("Company settings")}</Link>
        ) : (
          t("A planner or an admin can fill them in.")
        )}
      </span>
    </Notice>
  );
}
