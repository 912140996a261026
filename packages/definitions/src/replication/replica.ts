import { ConclaveError, coalesce, comparePositions, isSamePosition, type Logger, type Position } from '@conclave/core';
import type { Store } from '@conclave/store';
import { nameOf } from '../kinds.ts';
import { acceptLoss } from './accept-loss.ts';
import type { Catalogue } from './catalogue.ts';
import { addChange, type Changes, fetchAll, fetchChanges, noChanges, type Records } from './fetch.ts';
import { type EditIdempotencyRecord, latestIdempotencyRecords } from './idempotency.ts';
import {
  type Change,
  type DefinitionRecord,
  HEAD_KEY,
  type Head,
  INCOMPLETE_HINT,
  parseHead,
  RECOVERY_KEY,
  RELOAD_CHANNEL,
} from './layout.ts';

export interface ReplicaOptions {
  readonly store: Store;
  readonly catalogue: Catalogue;
  readonly logger: Logger;
  /** The lifetime of a lease: time enough for every live node to advertise its revision. */
  readonly ttlMs: number;
  /** If the store has lost records and no node restores them, continue without those records. */
  readonly acceptsLoss?: boolean;
  /** Syncing waits for this promise, until which the snapshot is filling the catalogue. */
  readonly after?: Promise<void>;
  /** What each live node has applied. */
  readonly peers: { positions(): Promise<{ applied: Position }[]> };
}

/** The store's state at the last sync. */
export interface SyncStatus {
  readonly head: Head;
  /** The head as stored, for a commit to check. */
  readonly headText: string | undefined;
  /** The store has lost revisions that this node has. */
  readonly isAhead: boolean;
  /** How long writes have been held for a recovery, if they are. */
  readonly recoveringMs: number | undefined;
  /** Records that the head counts, and that this node could not read. */
  readonly unreadable: ReadonlySet<string>;
}

/** How long a recovery blocks writes, in leases. The block expires in case the node that could restore has died. */
const RECOVERY_HOLD = 3;
const REMEDY =
  'A node that has them all puts them back; if none is left, start the one with the latest snapshot with cluster.accept_lost_definitions';
const MAX_LOADS = 5;
const MAX_LOST_NAMED = 100;

/** Keeps the catalogue in step with the store, and never follows the store backwards. */
export class Replica {
  readonly #options: ReplicaOptions;
  /** The catalogue's history is known to be this store's, and not only a snapshot's. */
  #confirmed = false;
  #wasAhead = false;
  #ownChange: Change | undefined;
  #receipts: readonly EditIdempotencyRecord[] = [];
  #unreadable: ReadonlySet<string> = new Set();
  #incompleteSince: number | undefined;

  /** Catches up with every commit that was made before the call. */
  readonly sync = coalesce(() => this.#sync());

  constructor(options: ReplicaOptions) {
    this.#options = options;
  }

  /** The idempotency records of the latest writes that this node has applied. */
  get receipts(): readonly EditIdempotencyRecord[] {
    return this.#receipts;
  }

  /** The catalogue has all that the store had at its position. */
  get isConfirmed(): boolean {
    return this.#confirmed;
  }

  /** The next `sync` applies a change that this node committed, although the store may have lost it by then. */
  remember(change: Change): void {
    this.#ownChange = change;
  }

  async #sync(): Promise<SyncStatus> {
    const { store, catalogue, after } = this.#options;
    await after;
    const own = this.#ownChange;
    this.#ownChange = undefined;
    if (own && isSamePosition(catalogue.position, own.from)) await this.#advance(own.to, addChange(noChanges(), own));
    for (let load = 0; load < MAX_LOADS; load++) {
      let status = await this.#readStatus();
      if (status.isAhead) return this.#holdWrites(status);
      if (status.headText === undefined && this.#incompleteSince !== undefined && !(await this.#givesUp()))
        throw new ConclaveError('definitions_recovering', `the store has lost them all. ${REMEDY}`);
      const { position, restored } = status.head;
      // A store that is short of memory may have lost again what was put back, and this node need not read it.
      if (restored?.others === 0 && isSamePosition(catalogue.position, restored.from))
        await this.#advance(restored.to, noChanges());
      const isBehind = !isSamePosition(catalogue.position, position);
      const changes = isBehind ? await fetchChanges(store, catalogue.position, position) : undefined;
      if (changes) await this.#advance(position, changes);
      // An earlier release wrote a snapshot of however much it had found.
      const isPartial = !this.#confirmed && catalogue.size < status.head.records;
      if (isPartial || (isBehind && !changes)) {
        const loaded = await this.#loadAll(position);
        if (!loaded) continue;
        status = loaded;
      }
      this.#incompleteSince = undefined;
      this.#confirmed = true;
      this.#wasAhead = false;
      return status;
    }
    throw new ConclaveError('store_unavailable', 'the definitions were replaced each time that they were read');
  }

  async #advance(position: Position, { records, receipts }: Changes): Promise<void> {
    await this.#options.catalogue.apply(position, records);
    this.#receipts = latestIdempotencyRecords([...this.#receipts, ...receipts]);
  }

  async #readStatus(): Promise<SyncStatus> {
    const { store, catalogue, ttlMs } = this.#options;
    const [stored, recovery] = await store.read([HEAD_KEY, RECOVERY_KEY]);
    const head = parseHead(stored);
    // The snapshot in an image of some other cluster's machine must not overwrite this cluster.
    const isComparable = this.#confirmed || !stored || head.position.cluster === catalogue.position.cluster;
    return {
      head,
      headText: stored?.value,
      unreadable: this.#unreadable,
      isAhead: isComparable && comparePositions(catalogue.position, head.position) > 0,
      recoveringMs: recovery && ttlMs * RECOVERY_HOLD - (recovery.ttlMs ?? 0),
    };
  }

  /** Reads page by page, then replays what was committed meanwhile, which gives the state of one instant. */
  async #loadAll(start: Position): Promise<SyncStatus | undefined> {
    const { store, catalogue, logger } = this.#options;
    const records = await fetchAll(store, logger, (name) => catalogue.record(name));
    const status = await this.#readStatus();
    const { position, records: expected } = status.head;
    const meanwhile = status.isAhead ? undefined : await fetchChanges(store, start, position);
    if (!meanwhile) return undefined;
    for (const [name, record] of meanwhile.records) {
      if (record) records.set(name, record);
      else records.delete(name);
    }
    if (records.size < expected) return this.#awaitRepair(status, records.size);

    this.#unreadable = new Set([...records].flatMap(([name, record]) => (record ? [] : [name])));
    for (const name of catalogue.records().map(nameOf)) if (!records.has(name)) records.set(name, undefined);
    this.#reportDivergence(position, records);
    // This node's history may differ from the store's, and an idempotency record must not outlive its write.
    this.#receipts = [];
    await this.#advance(position, { records, receipts: meanwhile.receipts });
    return { ...status, unreadable: this.#unreadable };
  }

  /** A part of the definitions is never applied: a missing API would be a 404, or another API's requests. */
  async #awaitRepair(status: SyncStatus, found: number): Promise<undefined> {
    const { store, catalogue, logger } = this.#options;
    this.#incompleteSince ??= performance.now();
    if (await this.#givesUp()) {
      await acceptLoss(store, catalogue, status, logger);
      return undefined;
    }
    await store.publish(RELOAD_CHANNEL, INCOMPLETE_HINT);
    throw new ConclaveError('definitions_recovering', `the store has ${found} of ${status.head.records}. ${REMEDY}`);
  }

  /** Whether to accept the loss. Never while a live node has later definitions, which would be lost too. */
  async #givesUp(): Promise<boolean> {
    const { catalogue, ttlMs, acceptsLoss, peers } = this.#options;
    if (!acceptsLoss || performance.now() - (this.#incompleteSince ?? 0) <= ttlMs * RECOVERY_HOLD) return false;
    return (await peers.positions()).every(({ applied }) => comparePositions(applied, catalogue.position) <= 0);
  }

  /** Logs the definitions that this node loses by following the store to `position`. */
  #reportDivergence(position: Position, records: Records): void {
    const { catalogue, logger } = this.#options;
    const own = catalogue.position;
    if (own.cluster !== position.cluster) return;
    if (own.epoch === position.epoch) {
      if (own.revision !== position.revision || own.hash === position.hash) return;
      logger.error({}, `The store's revision ${own.revision} is not the one that this node had; it follows the store`);
      return;
    }
    const isLost = (record: DefinitionRecord): boolean => {
      const stored = records.get(nameOf(record));
      return stored ? stored.revision < record.revision : records.has(nameOf(record)) && record.document !== null;
    };
    const lost = catalogue.records().filter(isLost).map(nameOf);
    if (lost.length === 0) return;
    logger.error(
      { count: lost.length, definitions: lost.slice(0, MAX_LOST_NAMED) },
      'This node missed a recovery, and had newer definitions than were put back; it follows the store',
    );
  }

  async #holdWrites(status: SyncStatus): Promise<SyncStatus> {
    const { store, catalogue, logger, ttlMs } = this.#options;
    if (!this.#wasAhead) {
      const [stored, own] = [status.head.position.revision, catalogue.position.revision];
      const state = status.headText === undefined ? 'is empty' : `is back at revision ${stored}`;
      logger.error(
        { store_revision: stored, revision: own },
        `The store has lost definitions: it ${state}. This node keeps serving revision ${own}, and the newest revision will be put back. Keys and counters are not restored`,
      );
    }
    this.#wasAhead = true;
    if (status.recoveringMs !== undefined) return status;
    await store.commit({
      checks: [
        { key: HEAD_KEY, value: status.headText },
        { key: RECOVERY_KEY, value: undefined },
      ],
      writes: [{ op: 'set', key: RECOVERY_KEY, value: '1', ttlMs: ttlMs * RECOVERY_HOLD }],
    });
    return { ...status, recoveringMs: 0 };
  }
}
