import { setTimeout as sleep } from 'node:timers/promises';
import { ConclaveError } from '@conclave/core';
import type { Store } from '@conclave/store';
import { parseRequestId } from '../records/request-id.ts';
import { findRequest, hasRun } from './find.ts';
import { type ListPosition, listRequests } from './list.ts';
import type { RecentRequest, RequestFilter } from './match.ts';

/** A search may read the whole window, on the connection that requests with a key need. */
const MAX_SEARCHES = 16;
const LATE_BATCH_MS = 5000;
const LONGEST_PAUSE_MS = 1000;
/** In intervals of the nodes' flushes. */
const WAITS = [0.5, 1, 2, 4];
/** Any text may be a client's id, and most that is asked for in vain is only a mistake. */
const WAITS_FOR_CLIENT_ID = [1.25];

/** Looks up the recent requests of the whole cluster. */
export class RecentRequests {
  readonly #store: Store;
  readonly #flushMs: number;
  #searches = 0;

  constructor(store: Store, flushMs: number) {
    this.#store = store;
    this.#flushMs = flushMs;
  }

  /** Waits a moment for a request that has only just ended. An id that is not ours is taken for a client's own. */
  async get(id: string, filter: RequestFilter): Promise<RecentRequest | undefined> {
    const own = parseRequestId(id);
    const ofClient = async (from = 0): Promise<RecentRequest | undefined> =>
      (await this.list({ ...filter, clientRequestId: id, from: Math.max(from, filter.from ?? 0) }, 1)).items[0];
    const recently = this.#store.now() - this.#flushMs - LATE_BATCH_MS;
    const look = async (from?: number): Promise<RecentRequest | undefined> => {
      // One in about 300 of other people's UUIDs has the form of ours.
      const isOurs = own !== undefined && (await hasRun(this.#store, own.run));
      return isOurs ? findRequest(this.#store, own, filter) : ofClient(from);
    };
    let found = await look();
    for (const share of own ? WAITS : WAITS_FOR_CLIENT_ID) {
      if (found) break;
      await sleep(Math.min(LONGEST_PAUSE_MS, Math.max(100, this.#flushMs) * share));
      found = await look(recently);
    }
    return found;
  }

  async list(filter: RequestFilter, limit: number, before?: ListPosition): ReturnType<typeof listRequests> {
    if (this.#searches >= MAX_SEARCHES) throw new ConclaveError('searches_busy');
    this.#searches++;
    try {
      return await listRequests(this.#store, { filter, limit, before, longestBatchMs: this.#flushMs + LATE_BATCH_MS });
    } finally {
      this.#searches--;
    }
  }
}
