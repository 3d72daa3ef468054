import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { Badge } from "../../shared/ui/Text";
import { type Change, cancels, cellText, rowText } from "./cells";
import { type Kind, labelOf } from "./kinds";
import type { Report } from "./upload";

const LONG_CELL = 30;

export function Changes({ kind, report }: { kind: Kind; report: Report }) {
  const cancelled = report.changes.filter(cancels);
  const changed = report.changes.filter((one) => one.action === "changed" && !cancels(one));
  const added = report.changes.filter(({ action }) => action === "added");
  return (
    <>
      {cancelled.length > 0 && (
        <section class="stack tight sheet-cancelled">
          <h2>{t("To cancel")}</h2>
          <Changed kind={kind} changes={cancelled} />
        </section>
      )}
      {changed.length > 0 && (
        <section class="stack tight">
          <h2>{t("To change")}</h2>
          <Changed kind={kind} changes={changed} />
        </section>
      )}
      <More count={report.changed - changed.length - cancelled.length} />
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
          {changes.map((change, place) => (
            <tr key={place}>
              <td data-label={t("Row")}>{rowText(change)}</td>
              <th scope="row">{change.name}</th>
              <td>
                {cancels(change) ? (
                  <Badge tone="bad">{t("Will be cancelled")}</Badge>
                ) : (
                  <div>
                    {change.cells.map(({ column, before, after }) => (
                      <p key={column}>
                        <span class="muted">{labelOf(kind, column)}</span>{" "}
                        {before && <del>{cellText(column, before)}</del>}
                        {" → "}
                        <strong>{cellText(column, after) || t("(empty)")}</strong>
                      </p>
                    ))}
                  </div>
                )}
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
          {changes.map((change, place) => (
            <tr key={place}>
              <td class="muted">{rowText(change)}</td>
              {columns.map(({ name }) => {
                const text = cellText(
                  name,
                  change.cells.find(({ column }) => column === name)?.after,
                );
                return (
                  <td key={name} class={text.length > LONG_CELL ? "long" : undefined}>
                    {text}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
