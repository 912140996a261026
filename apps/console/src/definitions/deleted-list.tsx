import type { DeletedDefinition } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { at } from '../lib/api.ts';
import { type List, type Search, useList } from '../lib/list.ts';
import type { Options } from '../ui/field.tsx';
import { FilterField, Filters, SearchField } from '../ui/filters.tsx';
import { Card } from '../ui/layout.tsx';
import { When } from '../ui/marks.tsx';
import { PagedTable } from '../ui/paged-table.tsx';
import { Empty } from '../ui/states.tsx';
import { withNote } from '../ui/table.tsx';
import { authorOf, type StoredKind } from './kinds.ts';

const VIEWS: Options = [
  ['', 'Present'],
  ['deleted', 'Deleted'],
];

export function DefinitionFilters({ search, placeholder }: { search: Search; placeholder: string }): VNode {
  return (
    <Filters>
      <SearchField search={search} placeholder={placeholder} />
      <FilterField label="Show" name="view" options={VIEWS} />
    </Filters>
  );
}

const deletedPathOf = (kind: StoredKind): string => `/tyk/v1/deleted/${kind.name}s`;

export function DeletedTable({ kind, list }: { kind: StoredKind; list: List<DeletedDefinition> }): VNode {
  return (
    <Card>
      <PagedTable
        label={`Deleted ${kind.noun}s`}
        list={list}
        empty={<Empty icon={`${kind.name}s`} title={`No deleted ${kind.noun}${list.search.text ? ' matches' : ''}`} />}
        columns={{
          Name: ({ id, name }) =>
            withNote(<a href={kind.home + at`/${id}`}>{name ?? id}</a>, kind.name !== 'plugin' && id),
          Deleted: ({ deleted_at }) => <When time={deleted_at} />,
          By: authorOf,
        }}
      />
    </Card>
  );
}

/** The list of the present definitions or that of the deleted ones, as the URL says, under one search. */
export function useDefinitions<Item, Extra = unknown>(kind: StoredKind, view: string | undefined) {
  const list = useList<unknown, Extra>(view === 'deleted' ? deletedPathOf(kind) : `/tyk/v1/${kind.name}s`);
  // The rows of the other list stay while the next loads, and have other fields.
  const isOther = list.data?.items.some((item) => 'deleted_at' in (item as object) !== (view === 'deleted'));
  const own = isOther ? { ...list, data: undefined } : list;
  return view === 'deleted'
    ? { search: list.search, deleted: own as List<DeletedDefinition> }
    : { search: list.search, present: own as List<Item, Extra> };
}
