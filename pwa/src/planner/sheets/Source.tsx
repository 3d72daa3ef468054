import { useId, useState } from "preact/hooks";
import { t } from "../../shared/language";
import { company } from "../../shared/session";
import { Downloads } from "../../shared/ui/Downloads";
import { Icon } from "../../shared/ui/Icon";
import { Notice } from "../../shared/ui/Text";
import { DemoWeeks } from "./DemoWeeks";
import type { Kind } from "./kinds";

/** Where the rows come from: a file that is chosen or dropped, or the clipboard. */
export function Source({ kind, onFile }: { kind: Kind; onFile: (file: File) => void }) {
  const [pasted, setPasted] = useState("");
  const [fault, setFault] = useState("");
  const id = useId();
  const size = kind.most_bytes / 2 ** 20;

  const take = async (file?: File) => {
    if (!file) return;
    if (file.size > kind.most_bytes) {
      setFault(t("The file is larger than {size} MB. Split it and import each part.", { size }));
      return;
    }
    // A copy, so that what is imported is what was previewed even if the file is saved again.
    const bytes = await file.arrayBuffer().catch(() => null);
    if (bytes) onFile(new File([bytes], file.name));
    else setFault(t("The file could not be opened. Close it in Excel and try again."));
  };

  return (
    <>
      {fault && <Notice tone="bad">{fault}</Notice>}
      {company().demo && kind.name === "orders" && <DemoWeeks onFile={onFile} />}
      <label
        class="card empty sheet-drop"
        onDragOver={(event) => event.preventDefault()}
        onDrop={(event) => {
          event.preventDefault();
          void take(event.dataTransfer?.files[0]);
        }}
      >
        <Icon name="sheet" />
        <span class="button primary">{t("Choose a file")}</span>
        {t("Or drop it here. XLSX, XLS, ODS, CSV or TSV, up to {size} MB.", { size })}
        <input
          type="file"
          class="visually-hidden"
          accept=".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt,.htm,.html,.xml"
          onChange={({ currentTarget }) => take(currentTarget.files?.[0])}
        />
      </label>
      <div class="field">
        <label for={id}>{t("Or paste rows, with their header")}</label>
        <textarea
          id={id}
          rows={4}
          wrap="off"
          value={pasted}
          onInput={({ currentTarget }) => setPasted(currentTarget.value)}
        />
      </div>
      <div class="row apart">
        <button
          type="button"
          class="button"
          disabled={!pasted.trim()}
          onClick={() => take(new File([pasted], t("Pasted rows")))}
        >
          {t("Check the rows")}
        </button>
        <Downloads label={t("Template")} path={`/sheets/${kind.name}/template`} />
      </div>
    </>
  );
}
