/** The parts of a list whose rows open a form. */

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Downloads } from "../../shared/ui/Downloads";
import { Form, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { Badge, Empty, Notice } from "../../shared/ui/Text";
import { matchKey, saved } from "./fleetData";

export interface Column<Row> {
  label: string;
  cell: (row: Row) => ComponentChildren;
  /** "figure" aligns it as a number, and "desk-only" leaves it off a phone. */
  look?: string;
}

interface TableProps<Row> {
  rows: Row[];
  heading: string;
  name: (row: Row) => string;
  /** A word beside the name, such as "Retired". */
  mark?: (row: Row) => string | false;
  /** The same, for what needs a look. */
  warning?: (row: Row) => string | false;
  columns: Column<Row>[];
  open: (row: Row) => void;
}

export function RecordTable<Row extends { id: number }>(props: TableProps<Row>) {
  const { rows, heading, name, mark, warning, columns, open } = props;
  if (!rows.length) return <Empty icon="search" title={t("Nothing matches that search.")} />;
  return (
    <div class="table-box">
      <table class="records stacks">
        <thead>
          <tr>
            <th>{heading}</th>
            {columns.map(({ label, look }) => (
              <th key={label} class={look}>
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id}>
              <th scope="row">
                <button type="button" class="record-name" onClick={() => open(row)}>
                  {name(row)}
                </button>
                {mark?.(row) && <Badge tone="plain">{mark(row)}</Badge>}
                {warning?.(row) && <Badge tone="warn">{warning(row)}</Badge>}
              </th>
              {columns.map(({ label, cell, look }) => (
                <td key={label} data-label={label} class={look}>
                  {cell(row) || null}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface ToolsProps {
  add: string;
  onAdd: () => void;
  download?: string;
  children?: ComponentChildren;
}

export function ListTools({ add, onAdd, download, children }: ToolsProps) {
  return (
    <div class="row list-tools no-print">
      <button type="button" class="button primary" onClick={onAdd}>
        <Icon name="plus" />
        {add}
      </button>
      {children}
      {download && <Downloads path={download} />}
    </div>
  );
}

const FEWEST_WORTH_SEARCHING = 8;

/** The rows that match, and the box to type in. */
export function useSearch<Row>(rows: Row[], words: (row: Row) => unknown[]) {
  const [typed, setTyped] = useState("");
  const key = matchKey(typed);
  const box = (rows.length >= FEWEST_WORTH_SEARCHING || typed) && (
    <input
      type="search"
      aria-label={t("Search")}
      placeholder={t("Search")}
      value={typed}
      onInput={(event) => setTyped(event.currentTarget.value)}
    />
  );
  return [rows.filter((row) => matchKey(words(row).join("|")).includes(key)), box] as const;
}

interface DialogProps {
  title: string;
  onClose: () => void;
  save: (values: Values) => Promise<unknown>;
  onInput?: (values: Values) => void;
  /** `run` may give the words that say what became of the record. */
  removal?: { warning: string; run: () => Promise<unknown> };
  children: ComponentChildren;
}

export function RecordDialog({ title, onClose, save, onInput, removal, children }: DialogProps) {
  const [asking, setAsking] = useState(false);
  const submit = async (values: Values) => {
    await save(values);
    saved();
    onClose();
  };
  const remove = async () => {
    const outcome = await removal?.run();
    saved(typeof outcome === "string" ? outcome : t("Removed."));
    onClose();
  };
  const ask = removal && (
    <button type="button" class="button danger" onClick={() => setAsking(true)}>
      {t("Remove")}
    </button>
  );
  return (
    <Dialog title={title} onClose={onClose}>
      {asking && (
        <>
          <Notice tone="warn">{removal?.warning}</Notice>
          <div class="form-actions">
            <Action look="danger" run={remove}>
              {t("Yes, remove")}
            </Action>
            <Action run={() => setAsking(false)}>{t("Keep")}</Action>
          </div>
        </>
      )}
      <div class="record-form" hidden={asking}>
        <Form submit={submit} action={t("Save")} onInput={onInput} beside={ask}>
          {children}
        </Form>
      </div>
    </Dialog>
  );
}
