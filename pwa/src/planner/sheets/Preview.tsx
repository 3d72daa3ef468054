import { useEffect, useState } from "preact/hooks";
import { type ApiError, asApiError, type Model } from "../../shared/api";
import { numberText } from "../../shared/format";
import { importProgress } from "../../shared/hints";
import { language, t } from "../../shared/language";
import { useStore } from "../../shared/store";
import { dayText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Failure } from "../../shared/ui/Loaded";
import { Badge, Notice, type Tone } from "../../shared/ui/Text";
import { Changes } from "./Changes";
import { Columns } from "./Columns";
import { Faults } from "./Faults";
import type { Kind } from "./kinds";
import { type Report, sendSheet, type Upload } from "./upload";

type Question = Model["SheetQuestion"];

interface Props {
  kind: Kind;
  file: File;
  onSaved: (report: Report) => void;
  startAgain: () => void;
}

export function Preview({ kind, file, onSaved, startAgain }: Props) {
  const [upload, setUpload] = useState<Upload>({ file, columns: {}, answers: {} });
  const [checked, setChecked] = useState<{ upload: Upload; report?: Report; error?: ApiError }>();
  // An answered question stays on screen, so that its answer can be changed.
  const [asked, setAsked] = useState<Record<string, Question>>({});
  const [saving, setSaving] = useState(false);
  const holds = checked?.report?.holds ?? [];
  const checkAgain = () => setUpload({ ...upload });

  useEffect(() => {
    let latest = true;
    importProgress.set(null);
    sendSheet(kind, upload, true).then(
      (report) => {
        if (!latest) return;
        const fresh = Object.fromEntries(report.questions.map((each) => [each.name, each]));
        setAsked((old) => ({ ...old, ...fresh }));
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
  const answer = (name: string, value: string) => {
    const columns = name === "sheet" ? {} : upload.columns;
    setUpload({ file, columns, answers: { ...upload.answers, [name]: value } });
  };
  const choose = (place: string, column: string) =>
    setUpload({ ...upload, columns: { ...upload.columns, [place]: column } });

  const busy = saving || checked?.upload !== upload;
  const report = checked?.report;
  const clear = report && !report.fault_count && !report.questions.length;
  const ready = clear && report.added + report.changed > 0;
  return (
    <>
      <div class="card stack tight sheet-summary">
        <div class="row apart">
          <strong>{file.name}</strong>
          <div class="row">
            <button type="button" class="button" disabled={saving} onClick={startAgain}>
              {t("Choose another file")}
            </button>
            <Action look="primary" disabled={busy || !ready} run={save}>
              {holds.length ? t("Import and put on hold") : t("Import")}
            </Action>
          </div>
        </div>
        {busy ? <Progress saving={saving} /> : report && <Verdict report={report} />}
      </div>
      {checked?.error && !busy && <Failure error={checked.error} retry={checkAgain} />}
      {Object.values(asked).map(({ name, message, choices }) => (
        <fieldset key={name} class="card sheet-question" disabled={saving}>
          <legend>{message}</legend>
          {choices.map(({ value, label }) => (
            <label key={value} class="check">
              <input
                type="radio"
                name={name}
                checked={upload.answers[name] === value}
                onChange={() => answer(name, value)}
              />
              {name.startsWith("date") ? dayText(label, true) : label}
            </label>
          ))}
        </fieldset>
      ))}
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

function Verdict({ report }: { report: Report }) {
  const { added, changed, unchanged, fault_count, questions } = report;
  const count = (n: number) => ({ n: numberText(n) });
  return (
    <div class="row" role="status">
      {fault_count > 0 && <Badge tone="bad">{t("{n} to mend", count(fault_count))}</Badge>}
      {questions.length > 0 && (
        <Badge tone="warn">{t("{n} to answer", count(questions.length))}</Badge>
      )}
      {fault_count + questions.length === 0 && (
        <>
          {added > 0 && <Badge tone="good">{t("{n} to add", count(added))}</Badge>}
          {changed > 0 && <Badge tone="warn">{t("{n} to change", count(changed))}</Badge>}
          {unchanged > 0 && <Badge tone="plain">{t("{n} unchanged", count(unchanged))}</Badge>}
          {added + changed === 0 && t("There is nothing new to import.")}
        </>
      )}
    </div>
  );
}
