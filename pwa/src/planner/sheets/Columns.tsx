import { useId, useState } from "preact/hooks";
import { t } from "../../shared/language";
import type { Kind } from "./kinds";
import type { Report, Upload } from "./upload";

interface Props {
  kind: Kind;
  report: Report;
  chosen: Upload["columns"];
  onChoose: (place: string, column: string) => void;
}

/** What each column of the sheet is read as. It opens by itself when a new one is not known. */
export function Columns({ kind, report: { headings, recalled }, chosen, onChoose }: Props) {
  const id = useId();
  const [open, setOpen] = useState<boolean>();
  const read = headings.filter(({ column }) => column).length;
  if (!headings.length) return null;
  return (
    <details
      class="card sheet-columns"
      open={open ?? (read < headings.length && !recalled)}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>{t("Columns read: {read} of {all}", { read, all: headings.length })}</summary>
      <div class="columns">
        {headings.map(({ place, title, sample, column }) => (
          <div key={place} class="field">
            <label for={id + place}>{title}</label>
            <select
              id={id + place}
              class={column ? undefined : "ignored"}
              value={chosen[place] ?? column ?? ""}
              onChange={({ currentTarget }) => onChoose(place, currentTarget.value)}
            >
              <option value="">{t("Ignore")}</option>
              {kind.columns.map(({ name, label }) => (
                <option key={name} value={name}>
                  {label}
                </option>
              ))}
            </select>
            <small class="muted">{sample}</small>
          </div>
        ))}
      </div>
    </details>
  );
}
