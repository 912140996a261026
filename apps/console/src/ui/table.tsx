import type { ComponentChildren, VNode } from 'preact';
import type { Paging } from '../lib/load.ts';

export interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  /** By heading. On a narrow screen a row becomes a card, with the first as its title. */
  readonly columns: Readonly<Record<string, ((row: Row) => ComponentChildren) | false>>;
  readonly empty?: ComponentChildren;
  readonly paging?: Paging;
  idOf(row: NoInfer<Row>): string | number;
}

export function Table<Row>({ label, rows, columns, empty, paging, idOf }: TableProps<Row>): VNode {
  const shown = Object.entries(columns).flatMap(([heading, cell]) => (cell ? { heading, cell } : []));
  return (
    <>
      {rows.length === 0 ? (
        empty
      ) : (
        <table aria-label={label}>
          <thead>
            <tr>
              {shown.map(({ heading }) => (
                <th key={heading} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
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
      )}
      {paging && (paging.previous || paging.next) && <Pager {...paging} />}
    </>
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

function Pager({ number, previous, next }: Paging): VNode {
  return (
    <div class="pager">
      <span class="muted">Page {number}</span>
      <button type="button" disabled={!previous} onClick={previous}>
        Previous
      </button>
      <button type="button" disabled={!next} onClick={next}>
        Next
      </button>
    </div>
  );
}
