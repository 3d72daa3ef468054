import type { ComponentChildren } from "preact";

interface Props {
  headers: string[];
  /** The first cell names its row. */
  rows: { key: string | number; cells: ComponentChildren[] }[];
}

export function Table({ headers, rows }: Props) {
  return (
    <div class="table-box">
      <table class="stacks">
        <thead>
          <tr>
            {headers.map((header) => (
              <th key={header}>{header}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ key, cells: [name, ...cells] }) => (
            <tr key={key}>
              <th scope="row">{name}</th>
              {headers.slice(1).map((header, column) => (
                <td key={header} data-label={header}>
                  {cells[column]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
