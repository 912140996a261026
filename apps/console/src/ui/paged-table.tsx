import type { Page } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Paging } from '../lib/list.ts';
import { type Loaded, useSettled } from '../lib/load.ts';
import { Button } from './button.tsx';
import { Await, Notice } from './states.tsx';
import { byId, Table, type TableProps } from './table.tsx';

const SLOW_MS = 700;

export interface PagedTableProps<Row> extends Omit<TableProps<Row>, 'rows' | 'idOf'> {
  readonly list: Loaded<Page<Row>> & { readonly paging: Paging };
  /** For rows without an `id`. */
  readonly idOf?: (row: Row) => string;
}

/** The table of a `useList`, for a `Card`. The pager stays when a page fails to load. */
export function PagedTable<Row extends object>({
  list,
  idOf = byId as (row: object) => string,
  empty,
  ...table
}: PagedTableProps<Row>): VNode {
  const { number, first, previous, next } = list.paging;
  const top = useRef<HTMLElement>(null);
  const isTurning = useRef(false);
  useEffect(() => {
    if (!isTurning.current || list.isPending) return;
    isTurning.current = false;
    top.current?.focus({ preventScroll: true });
    if ((top.current?.getBoundingClientRect().top ?? 0) < 0) top.current?.scrollIntoView();
  }, [list.isPending, list.data, list.error]);

  const isSlow = useSettled(list.isPending, SLOW_MS) && list.isPending;
  const turner = (label: string, turn: (() => void) | undefined): VNode => (
    <Button
      isDisabled={!turn}
      onClick={() => {
        isTurning.current = true;
        turn?.();
      }}
    >
      {label}
    </Button>
  );
  const unfinished = <Notice tone="plain">Nothing matches so far, and more is left to search. Go on with Next.</Notice>;
  const pastEnd = <Notice tone="plain">There is nothing more.</Notice>;
  return (
    <section class="paged" ref={top} tabIndex={-1} aria-label={`Page ${number}`} aria-busy={list.isPending}>
      {isSlow && list.data && <Notice tone="plain">Still searching. These are the earlier rows.</Notice>}
      <Await on={list}>
        {({ items, next_cursor }) => (
          <Table {...table} rows={items} idOf={idOf} empty={next_cursor ? unfinished : number > 1 ? pastEnd : empty} />
        )}
      </Await>
      {(number > 1 || list.data?.next_cursor) && (
        <div class="pager">
          <span class="muted">Page {number}</span>
          {first && turner('First', first)}
          {turner('Previous', previous)}
          {turner('Next', next)}
        </div>
      )}
    </section>
  );
}
