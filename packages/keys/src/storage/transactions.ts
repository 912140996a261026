import { setTimeout as sleep } from 'node:timers/promises';
import { type Author, ConclaveError } from '@conclave/core';
import { PartialCommitError, type Store } from '@conclave/store';
import { tenantName } from './names.ts';
import { requireTenant, type Tenant } from './tenants.ts';
import { Transaction } from './transaction.ts';

const MAX_ATTEMPTS = 100;
const MAX_PAUSE_MS = 200;

export interface Committed<Result> {
  readonly result: Result;
  /** No replica confirmed the change, so a failover of Redis could undo it. */
  readonly unreplicated: boolean;
}

/** Makes changes to the traffic store, each whole or not at all, through any node. */
export class Transactions {
  readonly store: Store;
  readonly #onOutdated: (name: string) => Promise<void>;

  constructor(store: Store, onOutdated: (name: string) => Promise<void>) {
    this.store = store;
    this.#onOutdated = onOutdated;
  }

  /** A transaction on one tenant's records. Throws `tenant_not_found` if there is no such tenant. */
  inTenant<Result>(author: Author, id: string, work: (transaction: Transaction, tenant: Tenant) => Promise<Result>) {
    return this.transact(author, tenantName(id), async (transaction) =>
      work(transaction, await requireTenant(transaction, id)),
    );
  }

  /** Runs `work` again whenever another change came first, so it must have no effect beyond its transaction. */
  async transact<Result>(
    author: Author,
    anchor: string,
    work: (transaction: Transaction) => Promise<Result>,
  ): Promise<Committed<Result>> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const transaction = new Transaction(this.store, author, anchor);
      const result = await work(transaction);
      const { checks, writes, outdated } = transaction;
      if (writes.length === 0) return { result, unreplicated: false };
      const publishOutdated = (): Promise<unknown> => Promise.all([...outdated].map(this.#onOutdated));
      const outcome = await this.store.commit({ checks, writes, durable: true }).catch(async (error: unknown) => {
        // The change is in effect, so no node may keep the old version cached for an outage's grace period.
        if (error instanceof PartialCommitError) await publishOutdated();
        throw error;
      });
      if (outcome.ok) {
        await publishOutdated();
        return { result, unreplicated: outcome.unreplicated };
      }
      await sleep(Math.random() * Math.min(2 ** attempt, MAX_PAUSE_MS));
    }
    throw new ConclaveError('key_contended');
  }
}
