import type { ComponentChildren } from "preact";
import "../styles/figures.css";

/** The few numbers that a screen is about. */
export function Headlines({ items }: { items: [label: string, value: string][] }) {
  return (
    <dl class="headlines">
      {items.map(([label, value]) => (
        <div key={label} class="card">
          <dt class="muted">{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export interface TableColumn<Row> {
  heading: string;
  cell: (row: Row) => ComponentChildren;
  /** Words, where the rest are figures. */
  text?: boolean;
  total?: string;
}

/** The first column names each row. On a phone a row becomes a block. */
export function FigureTable<Row>(props: { rows: Row[]; columns: TableColumn<Row>[] }) {
  const { rows, columns } = props;
  const look = (index: number) => (index && !columns[index]?.text ? "figure" : "");
  const line = (content: (column: TableColumn<Row>) => ComponentChildren) => (
    <tr>
      {columns.map((column, index) =>
        index ? (
          <td key={column.heading} class={look(index)} data-label={column.heading}>
            {content(column)}
          </td>
        ) : (
          <th key={column.heading} scope="row">
            {content(column)}
          </th>
        ),
      )}
    </tr>
  );
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
    <div class="table-box figures" tabIndex={0}>
      <table class="stacks">
        <thead>
          <tr>
            {columns.map(({ heading }, index) => (
              <th key={heading} scope="col" class={look(index)}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{rows.map((row) => line(({ cell }) => cell(row)))}</tbody>
        {columns[0]?.total && <tfoot>{line(({ total }) => total)}</tfoot>}
      </table>
    </div>
  );
}
