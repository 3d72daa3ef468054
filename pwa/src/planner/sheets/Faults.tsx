import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { Notice } from "../../shared/ui/Text";
import type { Report } from "./upload";

export function Faults({ report }: { report: Report }) {
  const inRows = report.faults.filter(({ row }) => row !== null);
  const unlisted = report.fault_count - report.faults.length;
  return (
    <>
      {report.faults
        .filter(({ row }) => row === null)
        .map(({ message }) => (
          <Notice key={message} tone="bad">
            {message}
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
                {inRows.map(({ row, column, value, message }) => (
                  <tr key={`${row} ${column} ${message}`}>
                    <td data-label={t("Row")}>{row}</td>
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
