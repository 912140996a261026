import { pace } from '@conclave/core';
import type { Store } from '@conclave/store';
import { requestIdOf } from '../records/request-id.ts';
import {
  batchKey,
  byTime,
  CLASSES,
  classOf,
  type IndexedBatch,
  type OutcomeClass,
  parseTimeEntry,
  sortableTime,
} from './layout.ts';
import { matchesIn, mayHold, type RecentRequest, type RequestFilter } from './match.ts';

/** A page holds the requests before this one. */
export interface ListPosition {
  readonly time: number;
  readonly id: string;
}

export interface ListQuery {
  readonly filter: RequestFilter;
  readonly limit: number;
  readonly before: ListPosition | undefined;
  /** No batch covers a longer time. */
  readonly longestBatchMs: number;
}

const INDEX_PAGE = 200;
const BYTES_PER_READ = 128 * 1024;
/** A list that has read this much ends with a cursor, however short it is. */
const MAX_READ_BYTES = 64 * 1024 * 1024;

/** The batches of one class that can hold a request of the range, the latest to end first. */
async function* batchesOf(
  store: Store,
  outcome: OutcomeClass,
  from: number,
  to: number,
  slackMs: number,
): AsyncGenerator<IndexedBatch, undefined> {
  let after = to === Infinity ? undefined : sortableTime(to + slackMs);
  do {
    const entries = await store.page(byTime(outcome), { after, limit: INDEX_PAGE, reverse: true });
    for (const batch of entries.map((entry) => parseTimeEntry(outcome, entry))) {
      if (batch.lastTime < from) return;
      if (batch.firstTime <= to) yield batch;
    }
    after = entries[INDEX_PAGE - 1];
  } while (after !== undefined);
}

async function* merged(sources: AsyncGenerator<IndexedBatch, undefined>[]): AsyncGenerator<IndexedBatch, undefined> {
  const heads = await Promise.all(sources.map(async (source) => (await source.next()).value));
  for (;;) {
    const times = heads.map((head) => head?.lastTime ?? -1);
    const at = times.indexOf(Math.max(0, ...times));
    const head = heads[at];
    if (!head) return;
    yield head;
    heads[at] = (await sources[at]?.next())?.value;
  }
}

const positionOf = ({ time, request_id }: RecentRequest): ListPosition => ({ time: Date.parse(time), id: request_id });
const newestFirst = (a: RecentRequest, b: RecentRequest): number =>
  (a.time === b.time ? a.request_id < b.request_id : a.time < b.time) ? 1 : -1;

/** The newest first. `next` is undefined at the end of the window. */
export async function listRequests(
  store: Store,
  { filter, limit, before = { time: Infinity, id: '' }, longestBatchMs }: ListQuery,
): Promise<{ items: RecentRequest[]; next: ListPosition | undefined }> {
  const to = Math.min(before.time, filter.to ?? Infinity);
  const classes = CLASSES.filter((outcome) => mayHold(outcome, filter));
  const batches = merged(classes.map((outcome) => batchesOf(store, outcome, filter.from ?? 0, to, longestBatchMs)));
  const pause = pace();
  // One beyond the page, which shows that another follows.
  let found: RecentRequest[] = [];
  const oldestWanted = (): number => (found[limit] ? Date.parse(found[limit].time) : 0);

  async function search(group: readonly IndexedBatch[]): Promise<void> {
    const entries = await store.read(group.map(batchKey));
    for (const [at, { outcome, run }] of group.entries()) {
      const oldest = oldestWanted();
      const matches = await matchesIn(entries[at]?.value ?? '', filter, ({ time, serial, status, reason }) => {
        const isEarlier = time < before.time || (time === before.time && requestIdOf(run, serial) < before.id);
        return isEarlier && time >= oldest && classOf(status, reason !== '') === outcome;
      });
      if (matches.length > 0) found = [...found, ...matches].sort(newestFirst).slice(0, limit + 1);
    }
  }

  let next = (await batches.next()).value;
  for (let read = 0; next && next.lastTime >= oldestWanted(); await pause()) {
    // All that is later than the next batch's end has been seen.
    if (read > MAX_READ_BYTES && next.lastTime + 1 < before.time) {
      const time = next.lastTime + 1;
      const certain = found.filter((request) => positionOf(request).time >= time);
      return { items: certain, next: { time, id: '' } };
    }
    const group: IndexedBatch[] = [];
    for (const until = read + BYTES_PER_READ; next && read < until; next = (await batches.next()).value) {
      group.push(next);
      read += next.bytes;
    }
    await search(group);
  }
  const items = found.slice(0, limit);
  return { items, next: found.length > limit ? positionOf(items.at(-1) as RecentRequest) : undefined };
}
