import type { Model } from "../../shared/api";
import { numberText, zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { craneTypeText } from "../fleet/fleetData";
import { type Kind, labelOf } from "./kinds";
import type { Report } from "./upload";

type Change = Model["SheetChange"];

const ZONE_COLUMNS = ["pickup", "dropoff", "zone", "from", "to"];

/** A cell as an export holds it, in the reader's words. */
function shown(column: string, text = ""): string {
  if (!text) return text;
  if (ZONE_COLUMNS.includes(column)) return zoneText(text);
  if (column === "date") return dayText(text, true);
  if (column === "active" || column === "lift_only") return text === "yes" ? t("Yes") : t("No");
  if (column.startsWith("crane_type")) return text.split("|").map(craneTypeText).join(", ");
  const mountings: Record<string, string> = {
    front: t("Front"),
    centre: t("Centre"),
    rear: t("Rear"),
  };
  return column === "mounting" ? (mountings[text] ?? text) : text;
}

export function Changes({ kind, report }: { kind: Kind; report: Report }) {
  const changed = report.changes.filter(({ action }) => action === "changed");
  const added = report.changes.filter(({ action }) => action === "added");
  return (
    <>
      {changed.length > 0 && (
        <section class="stack tight">
          <h2>{t("To change")}</h2>
          <Changed kind={kind} changes={changed} />
          <More count={report.changed - changed.length} />
        </section>
      )}
      {added.length > 0 && (
        <section class="stack tight">
          <h2>{t("To add")}</h2>
          <Added kind={kind} changes={added} />
          <More count={report.added - added.length} />
        </section>
      )}
    </>
  );
}

function More({ count }: { count: number }) {
  return count > 0 ? <p class="muted">{t("And {n} more.", { n: numberText(count) })}</p> : null;
}

function Changed({ kind, changes }: { kind: Kind; changes: Change[] }) {
  return (
    <div class="table-box">
      <table class="stacks">
        <thead>
          <tr>
            <th>{t("Row")}</th>
            <th>{t("Name")}</th>
            <th>{t("Changes")}</th>
          </tr>
        </thead>
        <tbody>
          {changes.map(({ row, name, cells }) => (
            <tr key={row}>
              <td data-label={t("Row")}>{row}</td>
              <th scope="row">{name}</th>
              <td>
                <div>
                  {cells.map(({ column, before, after }) => (
                    <p key={column}>
                      <span class="muted">{labelOf(kind, column)}</span>{" "}
                      {before && <del>{shown(column, before)}</del>}
                      {" → "}
                      <strong>{shown(column, after) || t("(empty)")}</strong>
                    </p>
                  ))}
                </div>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Added({ kind, changes }: { kind: Kind; changes: Change[] }) {
  const filled = new Set(changes.flatMap(({ cells }) => cells.map(({ column }) => column)));
  const columns = kind.columns.filter(({ name }) => filled.has(name));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div class="table-box sheet-added" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th>{t("Row")}</th>
            {columns.map(({ name, label }) => (
              <th key={name}>{label}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {changes.map(({ row, cells }) => (
            <tr key={row}>
              <td class="muted">{row}</td>
              {columns.map(({ name }) => (
                <td key={name}>
                  {shown(name, cells.find(({ column }) => column === name)?.after)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
