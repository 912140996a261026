// Pages and searches definitions, which every node holds in order of id.
import { inSlices, type Steps } from '@conclave/core';
import { SearchText, toCursor } from '@conclave/keys';
import { z } from 'zod';
import { searchField, searchTextOf } from '../search-text.ts';

export const definitionPageQuery = z.object({
  limit: z.coerce.number().int().min(1).max(1000).optional().describe('All by default'),
  cursor: z.string().max(400).optional().describe('The `next_cursor` of the page before'),
  ...searchField,
});

export function definitionPageSchemaOf<Item extends z.ZodType>(item: Item) {
  return z.object({
    items: z.array(item),
    next_cursor: z.string().nullable(),
    search: z.string().nullable().optional().describe('With a search: its text if that matched, and so is no secret'),
  });
}

export interface Listing<Entry, Item> {
  /** In order of id. */
  readonly entries: readonly Entry[];
  /** What a search is compared with. None of it may be a secret. */
  textsOf(entry: Entry): (string | null | undefined)[];
  describe(entry: Entry): Item;
}

function firstAfter(entries: readonly { id: string }[], id: string): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((entries[middle]?.id ?? '') > id) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function pageOfDefinitions<Entry extends { readonly id: string }, Item>(
  { entries, textsOf, describe }: Listing<Entry, Item>,
  { query, request }: { query: z.output<typeof definitionPageQuery>; request: Request },
): Promise<{ items: Item[]; next_cursor: string | null }> {
  const { limit = Infinity, cursor = '' } = query;
  const search = new SearchText(searchTextOf(request));
  function* read(): Steps<{ items: Item[]; next_cursor: string | null }> {
    const items: Item[] = [];
    let [lastId, hasMore] = ['', false];
    for (let at = firstAfter(entries, Buffer.from(cursor, 'base64url').toString()); at < entries.length; at++) {
      yield;
      const entry = entries[at] as Entry;
      if (search.text && !search.isIn(...textsOf(entry))) continue;
      hasMore = items.length === limit;
      if (hasMore) break;
      items.push(describe(entry));
      lastId = entry.id;
    }
    const next_cursor = hasMore ? toCursor(lastId) : null;
    return { items, next_cursor, ...(search.text && { search: items.length > 0 ? search.text : null }) };
  }
  return inSlices(read());
}
