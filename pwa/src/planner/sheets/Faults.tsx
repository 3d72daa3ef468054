import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { Notice } from "../../shared/ui/Text";
import { rowText } from "./cells";
import type { Report } from "./upload";

export function Faults({ report }: { report: Report }) {
  const inRows = report.faults.filter(({ row }) => row !== null);
  const unlisted = report.fault_count - report.faults.length;
  return (
    <>
      {report.faults
        .filter(({ row }) => row === null)
        .map(({ tab, message }, place) => (
          <Notice key={place} tone="bad">
            {tab ? t("{tab}: {fault}", { tab, fault: message }) : message}
          </Notice>
        ))}
      {inRows.length > 0 && (
        <section class="stack tight">
          <h2>{t("Mend these in the sheet, then choose it again")}</h2>
          <div class="table-box">
            <table class="stacks">
              <thead>
                <tr>
                  <th>{t("Row")}</th>
                  <th>{t("Column")}</th>
                  <th>{t("Value")}</th>
                  <th>{t("What is wrong")}</th>
                </tr>
              </thead>
              <tbody>
                {inRows.map(({ row, tab, column, value, message }, place) => (
                  <tr key={place}>
                    <td data-label={t("Row")}>{rowText({ row, tab })}</td>
                    <td data-label={t("Column")}>{column}</td>
                    <td data-label={t("Value")}>{value || null}</td>
                    <td class="fault">{message}</td>
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
          {unlisted > 0 && <p class="muted">{t("And {n} more.", { n: numberText(unlisted) })}</p>}
        </section>
      )}
    </>
  );
}
