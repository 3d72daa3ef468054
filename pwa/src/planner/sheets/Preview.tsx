import { useEffect, useState } from "preact/hooks";
import { type ApiError, asApiError } from "../../shared/api";
import { importProgress } from "../../shared/hints";
import { language, t } from "../../shared/language";
import { useStore } from "../../shared/store";
import { Action } from "../../shared/ui/Action";
import { Failure } from "../../shared/ui/Loaded";
import { Notice, type Tone } from "../../shared/ui/Text";
import { type Asked, stillAsked, teaches, withAnswer, withColumn } from "./asking";
import { Changes } from "./Changes";
import { Columns } from "./Columns";
import { Faults } from "./Faults";
import type { Kind } from "./kinds";
import { AsLastTime, Questions } from "./Questions";
import { type Report, sendSheet, type Upload } from "./upload";
import { importText, Verdict } from "./Verdict";

interface Props {
  kind: Kind;
  file: File;
  onSaved: (report: Report) => void;
  startAgain: () => void;
}

export function Preview({ kind, file, onSaved, startAgain }: Props) {
  const untouched = { file, columns: {}, answers: {}, afresh: false };
  const [upload, setUpload] = useState<Upload>(untouched);
  const [checked, setChecked] = useState<{ upload: Upload; report?: Report; error?: ApiError }>();
  const [asked, setAsked] = useState<Asked[]>([]);
  const [saving, setSaving] = useState(false);
  const holds = checked?.report?.holds ?? [];
  const checkAgain = () => setUpload({ ...upload });

  useEffect(() => {
    let latest = true;
    importProgress.set(null);
    sendSheet(kind, upload, true).then(
      (report) => {
        if (!latest) return;
        setAsked((old) => stillAsked(old, report, upload));
        setChecked({ upload, report });
      },
      (error) => latest && setChecked({ upload, error: asApiError(error) }),
    );
    return () => {
      latest = false;
    };
  }, [upload, language.value]);

  const save = async () => {
    importProgress.set(null);
    setSaving(true);
    try {
      onSaved(await sendSheet(kind, upload, false, holds.length > 0));
    } catch (error) {
      // Someone may have changed the records since the preview.
      checkAgain();
      setSaving(false);
      throw error;
    }
  };
  const askAgain = () => {
    setAsked([]);
    setUpload({ ...untouched, afresh: true });
  };
  const onAnswer = (question: Asked, answer: string) =>
    setUpload((old) => withAnswer(old, question, answer));
  const choose = (place: string, column: string) =>
    setUpload((old) => withColumn(old, place, column));

  const busy = saving || checked?.upload !== upload;
  const report = checked?.report;
  const clear = report && !report.fault_count && !report.questions.length;
  const ready = clear && report.added + report.changed > 0;
  const onlyAnswers = clear && !ready && teaches(report, checked.upload);
  const saveText = onlyAnswers
    ? t("Remember the answers")
    : clear
      ? importText(report)
      : t("Import");
  const recalled = asked.filter((each) => each.recalled);
  const answering = { kind, upload, busy, onAnswer };
  return (
    <>
      <div class="card stack tight sheet-summary">
        <div class="row apart">
          <strong>{file.name}</strong>
          <div class="row">
            <button type="button" class="button" disabled={saving} onClick={startAgain}>
              {t("Choose another file")}
            </button>
            <Action look="primary" disabled={busy || !(ready || onlyAnswers)} run={save}>
              {saveText}
            </Action>
          </div>
        </div>
        {busy ? <Progress saving={saving} /> : report && <Verdict report={report} />}
      </div>
      {checked?.error && !busy && <Failure error={checked.error} retry={checkAgain} />}
      <fieldset class="stack sheet-asking" disabled={saving}>
        <Questions asked={asked.filter((each) => !each.recalled)} {...answering} />
        {!upload.afresh && (report?.recalled || recalled.length > 0) && (
          <AsLastTime asked={recalled} askAgain={askAgain} {...answering} />
        )}
      </fieldset>
      {report && (
        <>
          <Faults report={report} />
          <Notes tone="bad" notes={holds} />
          <Notes tone="info" notes={report.notes.filter((note) => !holds.includes(note))} />
          <fieldset disabled={saving}>
            <Columns kind={kind} report={report} chosen={upload.columns} onChoose={choose} />
          </fieldset>
          {clear && <Changes kind={kind} report={report} />}
        </>
      )}
    </>
  );
}

function Notes({ tone, notes }: { tone: Tone; notes: string[] }) {
  if (!notes.length) return null;
  return (
    <Notice tone={tone}>
      <ul class="sheet-notes">
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </Notice>
  );
}

function Progress({ saving }: { saving: boolean }) {
  const seen = useStore(importProgress);
  // Reading the rows takes about a quarter of the time.
  const part = seen ? seen.done / seen.total : 0;
  const done = seen?.stage === "saving" ? 0.25 + 0.75 * part : 0.25 * part;
  return (
    <label class="row sheet-progress">
      {saving ? t("Importing…") : t("Checking the rows…")}
      <progress {...(seen && { value: done })} />
    </label>
  );
}
