import type { Store } from '@conclave/store';
import { BY_ID, batchKey, CLASSES, parseIdEntry } from './layout.ts';
import { matchesIn, type RecentRequest, type RequestFilter } from './match.ts';

const FIRST_PAGE = 10;
const LATER_PAGES = 1000;

export async function hasRun(store: Store, run: string): Promise<boolean> {
  return (await store.page(BY_ID, { prefix: `${run}.`, limit: 1 })).length > 0;
}

/** Nearly always in the first batch at or after its serial. A request that ran for long is in a later one. */
export async function findRequest(
  store: Store,
  { run, serial }: { readonly run: string; readonly serial: number },
  filter: RequestFilter,
): Promise<RecentRequest | undefined> {
  let after: string | undefined = `${run}.${serial}`;
  for (let limit = FIRST_PAGE; after !== undefined; limit = LATER_PAGES) {
    const entries: string[] = await store.page(BY_ID, { prefix: `${run}.`, after, limit });
    const candidates = entries
      .map(parseIdEntry)
      .filter(({ lowestSerial }) => lowestSerial <= serial)
      // A failure has its notes only in its own class.
      .sort((a, b) => CLASSES.indexOf(a.outcome) - CLASSES.indexOf(b.outcome));
    for (const address of candidates) {
      const [batch] = await store.read([batchKey(address)]);
      const [found] = batch ? await matchesIn(batch.value, filter, (row) => row.serial === serial) : [];
      if (found) return found;
    }
    after = entries[limit - 1];
  }
  return undefined;
}
