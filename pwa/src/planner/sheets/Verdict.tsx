import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { Badge } from "../../shared/ui/Text";
import { countsOf } from "./cells";
import type { Report } from "./upload";

export function Verdict({ report }: { report: Report }) {
  const { added, unchanged, fault_count, questions } = report;
  const { changed, cancelled, cancelledText } = countsOf(report);
  const count = (n: number) => ({ n: numberText(n) });
  return (
    <div class="row" role="status">
      {fault_count > 0 && <Badge tone="bad">{t("{n} to mend", count(fault_count))}</Badge>}
      {questions.length > 0 && (
        <Badge tone="warn">{t("{n} to answer", count(questions.length))}</Badge>
      )}
      {fault_count + questions.length === 0 && (
        <>
          {cancelled > 0 && <Badge tone="bad">{t("{n} to cancel", { n: cancelledText })}</Badge>}
          {added > 0 && <Badge tone="good">{t("{n} to add", count(added))}</Badge>}
          {changed > 0 && <Badge tone="warn">{t("{n} to change", count(changed))}</Badge>}
          {unchanged > 0 && <Badge tone="plain">{t("{n} unchanged", count(unchanged))}</Badge>}
          {added + report.changed === 0 &&
            (unchanged ? t("There is nothing new to import.") : t("No row is left to import."))}
        </>
      )}
    </div>
  );
}

/** What the button that saves will do. */
export function importText(report: Report): string {
  const { cancelled, cancelledText: n } = countsOf(report);
  if (report.holds?.length)
    return cancelled ? t("Import, cancel {n} and put on hold", { n }) : t("Import and put on hold");
  return cancelled ? t("Import and cancel {n}", { n }) : t("Import");
}
