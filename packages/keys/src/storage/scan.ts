// Filters that no index serves. One that matches little gives a short page and a cursor, rather than a long wait.
import { inSlices, mapSteps, pace } from '@conclave/core';
import type { Store } from '@conclave/store';
import { fromCursor, type Page, type Paging, pageOf, toCursor } from './pages.ts';

export const MAX_EXAMINED = 10_000;
const READ_AT_ONCE = 500;

export interface Scan<Item> {
  positions(paging: Paging): Promise<Page<string>>;
  /** One result for each position; undefined where there is no record. */
  read(positions: readonly string[]): Promise<(Item | undefined)[]>;
}

/** How many more records one request may examine, over all its scans. */
export interface Budget {
  left: number;
}

export const newBudget = (): Budget => ({ left: MAX_EXAMINED });

/** An index whose members are ids. */
export function scanOfIndex<Item>(
  store: Store,
  index: string,
  prefix: string,
  nameOf: (id: string) => string,
  parse: (text: string) => Item,
): Scan<Item> {
  return {
    positions: async ({ limit, cursor }) =>
      pageOf(await store.page(index, { prefix, after: fromCursor(cursor), limit: limit + 1 }), limit),
    read: async (ids) => (await store.read(ids.map(nameOf))).map((entry) => entry && parse(entry.value)),
  };
}

export async function scanPage<Item>(
  scan: Scan<Item>,
  accepts: (item: Item) => boolean,
  { limit, cursor: start }: Paging,
  budget = newBudget(),
): Promise<Page<Item>> {
  const pause = pace();
  const items: Item[] = [];
  let cursor = start;
  // The first batch is all that a filter needs which lets most through.
  for (let size = Math.min(limit + 1, READ_AT_ONCE); ; size = READ_AT_ONCE) {
    const page = await scan.positions({ cursor, limit: size });
    const read = page.items.length > 0 ? await scan.read(page.items) : [];
    const accepted = await inSlices(mapSteps(read, (item) => (item !== undefined && accepts(item) ? item : undefined)));
    for (const [at, item] of accepted.entries()) {
      if (item !== undefined && items.length === limit) return { items, next_cursor: cursor ?? '' };
      if (item !== undefined) items.push(item);
      cursor = toCursor(page.items[at] as string);
    }
    budget.left -= page.items.length;
    if (page.next_cursor === null || budget.left <= 0) return { items, next_cursor: page.next_cursor };
    await pause();
  }
}
