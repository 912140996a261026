import { ConclaveError, hasCode } from '@conclave/core';
import { type Check, type IdempotencyRecord, type Plan, parseVersioned, type Store, type Write } from '@conclave/store';
import { eventWrites } from '../events/log.ts';
import { HINT_CHANNEL, idempotencyKey } from '../names.ts';
import type { Planner, WriteOutcome, WriteRequest } from './request.ts';

export interface WriteQueueOptions {
  readonly store: Store;
  readonly planners: Readonly<Record<string, Planner>>;
  /** Undefined unless this node believes that it is master. */
  authority(): { readonly term: number; readonly fence: readonly Check[] } | undefined;
}

interface StoredResult {
  readonly format: 1;
  readonly result: unknown;
}

const IDEMPOTENCY_TTL_MS = 10 * 60_000;
const MAX_WAITING = 1000;
const MAX_PLANS = 5;

/** The master's writes: one at a time, each under the fence, and each committed with its idempotency record. */
export class WriteQueue {
  readonly #options: WriteQueueOptions;
  #queue: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(options: WriteQueueOptions) {
    this.#options = options;
  }

  async write(request: WriteRequest): Promise<WriteOutcome> {
    if (this.#waiting >= MAX_WAITING) throw new ConclaveError('master_busy');
    this.#waiting++;
    const arrivedAt = this.#options.store.now();
    const outcome = this.#queue.then(() => this.#write(request, arrivedAt));
    this.#queue = outcome.catch(() => {}).then(() => this.#waiting--);
    return outcome;
  }

  async #write(request: WriteRequest, arrivedAt: number): Promise<WriteOutcome> {
    const { store } = this.#options;
    const key = idempotencyKey(request.id);
    for (let attempt = 0; attempt < MAX_PLANS; attempt++) {
      const authority = this.#options.authority();
      if (!authority) throw new ConclaveError('not_master');
      const { term, fence } = authority;
      const plannedAt = store.now();
      const plan = await this.#plan(request);
      if (store.now() > request.expires_at) throw lateError(plannedAt - arrivedAt, store.now() - plannedAt);
      const now = store.now();
      const receipts = [...(plan.receipts ?? []), { id: request.id, at: now, result: plan.result }];
      const events = plan.events.map(({ type, data }) => ({ type, data: { ...data, term } }));
      const outcome = await store.commit({
        checks: [...fence, { key, value: undefined }, ...plan.checks],
        writes: [...plan.writes, ...eventWrites(events, now), ...recordWrites(receipts, now)],
        durable: true,
      });
      if (outcome.ok) {
        await this.#publish(plan);
        return { result: plan.result, unreplicated: outcome.unreplicated };
      }
      if (fence.includes(outcome.failed)) throw new ConclaveError('not_master');
      const repeated = await this.#repeat(key);
      if (repeated) return repeated;
    }
    throw new ConclaveError('master_busy', 'the store keeps changing under the write');
  }

  async #plan({ id, name, body, author }: WriteRequest): Promise<Plan<unknown>> {
    const { planners, store } = this.#options;
    const planner = Object.hasOwn(planners, name) ? planners[name] : undefined;
    if (!planner) throw new ConclaveError('invalid_request', `the master runs a version that does not know "${name}"`);
    try {
      return await planner(body, author, id);
    } catch (error) {
      // An earlier attempt may have caused the error: a delete that succeeded finds nothing to delete.
      const isRepeat = !hasCode(error, 'store_unavailable') && (await store.read([idempotencyKey(id)]))[0];
      if (isRepeat) return { checks: [], writes: [], events: [], result: null };
      throw error;
    }
  }

  /** The outcome of an earlier attempt. Its record is written again, to learn whether a replica has the write. */
  async #repeat(key: string): Promise<WriteOutcome | undefined> {
    const { store } = this.#options;
    const [stored] = await store.read([key]);
    if (!stored) return undefined;
    const { value } = stored;
    const outcome = await store.commit({ checks: [{ key, value }], writes: [recordWrite(key, value)], durable: true });
    return outcome.ok
      ? { result: parseVersioned<StoredResult>(value, 1, key).result, unreplicated: outcome.unreplicated }
      : undefined;
  }

  /** Failures here do not undo the write, and the next heartbeat makes up for a lost hint. */
  async #publish(plan: Plan<unknown>): Promise<void> {
    await Promise.allSettled([
      plan.committed?.(),
      plan.events.length > 0 && this.#options.store.publish(HINT_CHANNEL, 'events'),
    ]);
  }
}

function lateError(waitedMs: number, plannedMs: number): ConclaveError {
  if (waitedMs >= plannedMs) return new ConclaveError('master_busy', 'the request waited too long');
  return new ConclaveError(
    'write_too_slow',
    `validation took ${Math.ceil(plannedMs / 1000)} s; send the change in smaller parts`,
  );
}

function recordWrite(key: string, value: string, ttlMs = IDEMPOTENCY_TTL_MS): Write {
  return { op: 'set', key, value, ttlMs };
}

function recordWrites(receipts: readonly IdempotencyRecord[], now: number): Write[] {
  return receipts.flatMap(({ id, at, result }): Write[] => {
    const stored: StoredResult = { format: 1, result };
    const ttlMs = Math.ceil(IDEMPOTENCY_TTL_MS - (now - at));
    return ttlMs > 0 ? [recordWrite(idempotencyKey(id), JSON.stringify(stored), ttlMs)] : [];
  });
}
