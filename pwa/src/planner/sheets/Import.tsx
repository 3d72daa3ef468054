import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { homeOf } from "../../shared/pages";
import { me } from "../../shared/session";
import { Icon } from "../../shared/ui/Icon";
import { Empty, Heading } from "../../shared/ui/Text";
import { countsOf } from "./cells";
import { type Kind, wordingOf } from "./kinds";
import { Preview } from "./Preview";
import { Source } from "./Source";
import type { Report } from "./upload";

export function Import({ kind }: { kind: Kind }) {
  const [file, setFile] = useState<File>();
  const [saved, setSaved] = useState<Report>();
  const { importing, about } = wordingOf(kind);
  const startAgain = () => {
    setFile(undefined);
    setSaved(undefined);
  };
  return (
    <div class="stack">
      <Heading title={importing}>
        <Link class="button quiet" href="/sheets">
          <Icon name="back" />
          {t("All spreadsheets")}
        </Link>
      </Heading>
      {saved ? (
        <Saved report={saved} startAgain={startAgain} />
      ) : file ? (
        <Preview kind={kind} file={file} onSaved={setSaved} startAgain={startAgain} />
      ) : (
        <>
          <p class="muted">{about}</p>
          <Source kind={kind} onFile={setFile} />
        </>
      )}
    </div>
  );
}

function outcomeText(report: Report): string {
  if (report.added + report.changed === 0)
    return t("Your answers are remembered. Nothing else changed.");
  const { changed, cancelled, cancelledText } = countsOf(report);
  const counts = { added: numberText(report.added), changed: numberText(changed) };
  return cancelled
    ? t("Imported: {added} added, {changed} changed, {cancelled} cancelled.", {
        ...counts,
        cancelled: cancelledText,
      })
    : t("Imported: {added} added, {changed} changed.", counts);
}

function Saved({ report, startAgain }: { report: Report; startAgain: () => void }) {
  const role = me()?.role ?? "sales";
  const day = report.first_day;
  return (
    <div class="card" role="status">
      <Empty icon="check" title={outcomeText(report)}>
        <div class="row sheet-next">
          {day && (
            <Link class="button primary" href={`${homeOf(role)}?date=${day}`}>
              {t("Go to the day")}
            </Link>
          )}
          <button type="button" class="button" onClick={startAgain}>
            {t("Import another file")}
          </button>
        </div>
      </Empty>
    </div>
  );
}
