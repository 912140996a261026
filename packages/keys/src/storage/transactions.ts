import { setTimeout as sleep } from 'node:timers/promises';
import { type Author, ConclaveError, hasCode, type Vault } from '@conclave/core';
import { PartialCommitError, type Store, type Write } from '@conclave/store';
import { IdempotencyRecord } from './idempotency.ts';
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

/** What a repeat of a write needs. */
interface Recorded<Result> {
  readonly result: Result;
  readonly outdated: readonly string[];
}

/** Makes changes to the traffic store, each whole or not at all, through any node. */
export class Transactions {
  readonly store: Store;
  readonly #vault: Vault;
  readonly #onOutdated: (name: string) => Promise<void>;

  constructor(store: Store, vault: Vault, onOutdated: (name: string) => Promise<void>) {
    this.store = store;
    this.#vault = vault;
    this.#onOutdated = onOutdated;
  }

  /** A transaction on one tenant's records. Throws `tenant_not_found` if there is no such tenant. */
  inTenant<Result>(author: Author, id: string, work: (transaction: Transaction, tenant: Tenant) => Promise<Result>) {
    return this.transact(author, tenantName(id), async (transaction) =>
      work(transaction, await requireTenant(transaction, id)),
    );
  }

  /** As `inTenant`, for the one write of a request. See `transactOnce`. */
  onceInTenant<Result>(
    author: Author,
    id: string,
    work: (transaction: Transaction, tenant: Tenant) => Promise<Result>,
  ): Promise<Committed<Result>> {
    return this.transactOnce(author, tenantName(id), async (transaction) =>
      work(transaction, await requireTenant(transaction, id)),
    );
  }

  /**
   * As `transact`, for the one write of a request: a repeat with the same idempotency id changes nothing, and gets the
   * first result. So the result must be JSON, and `anchor` the same for each repeat.
   */
  async transactOnce<Result>(
    author: Author,
    anchor: string,
    work: (transaction: Transaction) => Promise<Result>,
  ): Promise<Committed<Result>> {
    if (author.idempotencyId === undefined) return this.transact(author, anchor, work);
    const { store } = this;
    const record = new IdempotencyRecord<Recorded<Result>>(store, this.#vault, anchor, author.idempotencyId);

    async function first(transaction: Transaction): Promise<{ result: Result; later?: Write }> {
      const result = await work(transaction);
      const write = record.resultWrite({ result, outdated: [...transaction.outdated] });
      // On Redis Cluster the writes to other slots may fail alone, and a key that lacks them must not be handed out.
      if (transaction.writes.some(({ key }) => store.beside(anchor, key) !== key)) return { result, later: write };
      transaction.writes.push(write);
      return { result };
    }
    async function repeat(transaction: Transaction): Promise<{ result: Result; later?: Write }> {
      const { result, outdated } = await record.readResult(store);
      // The first node may have died before it told the others.
      for (const name of outdated) transaction.outdated.add(name);
      return { result };
    }

    const { result: outcome, unreplicated } = await this.transact(author, anchor, async (transaction) => {
      // A repeat writes the marker too, to learn whether a replica has the write.
      transaction.writes.push(record.markerWrite());
      if (await transaction.read(record.markerName)) return repeat(transaction);
      return first(transaction).catch(async (error: unknown) => {
        // Another attempt may have caused the error just now, as in `tenant_exists`.
        if (hasCode(error, 'store_unavailable') || !(await store.has([record.markerName]))[0]) throw error;
        // The marker was read as absent, so this commit fails its check and the next run finds it.
        return repeat(transaction);
      });
    });
    // The write stands without it, and a repeat is told `write_repeated`.
    if (outcome.later) await store.commit({ writes: [outcome.later] }).catch(() => {});
    return { result: outcome.result, unreplicated };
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
