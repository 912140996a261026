import type { ComponentChildren, VNode } from 'preact';

export interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  /** By heading. Where there is little room, a row becomes a card, with the first as its title. */
  readonly columns: Readonly<Record<string, ((row: Row) => ComponentChildren) | false>>;
  readonly empty?: ComponentChildren;
  idOf(row: NoInfer<Row>): string | number;
}

export function Headings({ of }: { of: readonly string[] }): VNode {
  return (
    <thead>
      <tr>
        {of.map((heading) => (
          <th key={heading} scope="col">
            {heading}
          </th>
        ))}
      </tr>
    </thead>
  );
}

/** The more columns a table has, the sooner its rows become cards. */
function classOf(columns: number): string {
  if (columns > 8) return 'table most-columns';
  return columns > 4 ? 'table many-columns' : 'table';
}

export function Table<Row>({ label, rows, columns, empty, idOf }: TableProps<Row>): VNode {
  const shown = Object.entries(columns).flatMap(([heading, cell]) => (cell ? { heading, cell } : []));
  if (rows.length === 0) return <>{empty}</>;
  return (
    <div class={classOf(shown.length)}>
      <table aria-label={label}>
        <Headings of={shown.map(({ heading }) => heading)} />
        <tbody>
          {rows.map((row) => (
            <tr key={idOf(row)}>
              {shown.map(({ heading, cell }) => (
                <td key={heading} data-heading={heading}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A cell with a second, smaller line. */
export const withNote = (main: ComponentChildren, note: ComponentChildren): VNode => (
  <>
    {main}
    <small>{note}</small>
  </>
);

export const byId = ({ id }: { id: string }): string => id;
