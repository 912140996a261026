import { type Clock, type Logger, messageOf } from '@conclave/core';
import type { Claim, Store, Verdict } from '@conclave/store';
import { type BatchMarker, BatchMarkers } from './batch-markers.ts';
import { Grace, RECENT_MS } from './grace.ts';
import type { LimitCheck } from './limit-check.ts';
import { LocalLimiter } from './local-limiter.ts';
import { PendingUsage } from './pending-usage.ts';

const WATCH_MS = 1000;
const SHARD_WARNING_MS = 10_000;
/** The probe writes, because a Redis that is full or has become a replica still serves reads. */
const PROBE: Claim = {
  preconditions: [],
  limits: [{ kind: 'quota', key: 'conclave.probe', max: 1e12, periodMs: 10_000 }],
  count: 1,
};
const UNAVAILABLE: Verdict = { outcome: 'unavailable' };
const STALE: Verdict = { outcome: 'stale' };

const isUnavailable = ({ outcome }: Verdict): boolean => outcome === 'unavailable';

export interface EvaluatorOptions {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  /** How long into an outage keys keep working; 0 turns that off. */
  readonly graceMs: number;
  /** As last known. */
  readonly nodeCount: () => number;
}

export type BatchItem = LimitCheck & Claim;

/** A reservation is settled, so it leaves no pending usage. */
function hasQuota({ limits, reservation }: LimitCheck): boolean {
  return !reservation && limits.some(({ kind }) => kind === 'quota');
}

/** Evaluates batches in the store, or locally while the store is unavailable. */
export class LimitEvaluator {
  readonly local: LocalLimiter;
  readonly #options: EvaluatorOptions;
  readonly #grace: Grace;
  readonly #pending: PendingUsage;
  readonly #markers = new BatchMarkers();
  readonly #watch: NodeJS.Timeout;
  #down = false;
  #recovery: Promise<void> | undefined;
  #lastBatchAt = -Infinity;
  #warnedOfShardAt = -Infinity;

  constructor(options: EvaluatorOptions) {
    this.#options = options;
    this.#grace = new Grace(options.graceMs);
    this.local = new LocalLimiter(options.nodeCount);
    this.#pending = new PendingUsage(options.store, options.clock);
    this.#watch = setInterval(() => this.#probeIfDue(), WATCH_MS).unref();
  }

  /** One verdict for each item. Never throws. */
  async evaluate(items: readonly BatchItem[]): Promise<Verdict[]> {
    const { store, clock, graceMs } = this.#options;
    // Pending usage is flushed first, so that the store works from true counts.
    if (this.#down) await this.#recover();
    if (this.#down) return this.#evaluateAllLocally(items, 'unsent');
    const askedAt = clock.monotonic();
    this.#lastBatchAt = askedAt;
    // On Redis Cluster a marker would cost a call to one more shard, and could tell only of that one.
    const marker = graceMs > 0 && !store.isSharded && items.some(hasQuota) ? this.#markers.next(askedAt) : undefined;
    try {
      const verdicts = await store.admit(marker ? [...items, marker.claim] : items);
      const now = clock.monotonic();
      if (!verdicts.some(isUnavailable)) {
        this.#grace.storeResponded();
        return items.map((item, at) => this.#record(item, verdicts[at] as Verdict, now));
      }
      this.#shardFailed(askedAt);
      const unavailable = items.filter((_, at) => isUnavailable(verdicts[at] as Verdict));
      const instead = (await this.#evaluateAllLocally(unavailable, 'unknown')).values();
      return items.map((item, at) => {
        const verdict = verdicts[at] as Verdict;
        return isUnavailable(verdict) ? (instead.next().value as Verdict) : this.#record(item, verdict, now);
      });
    } catch (error) {
      this.#failed(error, askedAt);
      return this.#evaluateAllLocally(items, 'unknown', marker);
    }
  }

  /** Flushes pending usage, if the store is available. */
  async close(): Promise<void> {
    clearInterval(this.#watch);
    await this.#recovery;
    for (let pending = Infinity; this.#pending.size > 0 && this.#pending.size < pending; await this.#recover()) {
      pending = this.#pending.size;
    }
  }

  #record(item: BatchItem, verdict: Verdict, now: number): Verdict {
    if (verdict.outcome !== 'judged') this.#grace.withdraw(item);
    else {
      // Without pub/sub, this node would not learn that a key was deleted just before an outage.
      if (this.#options.store.deliversMessages) this.#grace.confirm(item, now);
      else this.#grace.withdraw(item);
      this.local.learn(item, verdict, now);
    }
    return verdict;
  }

  /** A store that cannot charge (a full Redis, say) may still serve reads, and so show which keys have changed. */
  async #evaluateAllLocally(
    items: readonly BatchItem[],
    reach: 'unsent' | 'unknown',
    uncertainBatch?: BatchMarker,
  ): Promise<Verdict[]> {
    for (const { reservation } of items) if (reservation) reservation.reach = reach;
    const now = this.#options.clock.monotonic();
    const covered = items.filter((each) => each.preconditions.length > 0 && this.#grace.covers(each, now));
    const checks = covered.map(({ preconditions }): Claim => ({ preconditions, limits: [], count: 0 }));
    const verdicts = await this.#options.store.admit(checks).catch((): Verdict[] => []);
    const stale = new Set(covered.filter((_, at) => verdicts[at]?.outcome === 'stale'));
    return items.map((each) =>
      stale.has(each) ? this.#record(each, STALE, now) : this.#evaluateLocally(each, uncertainBatch),
    );
  }

  #evaluateLocally(item: BatchItem, uncertainBatch: BatchMarker | undefined): Verdict {
    const { clock, store } = this.#options;
    const now = clock.monotonic();
    if (item.offline === 'grace' && !store.deliversMessages) return UNAVAILABLE;
    if (!this.#grace.covers(item, now) || (this.#pending.full && hasQuota(item))) return UNAVAILABLE;
    const decision = this.local.evaluate(item, item.count, now);
    if (!item.reservation) this.#pending.add(item, decision, uncertainBatch);
    return { outcome: 'judged', ...decision };
  }

  #failedInPart(askedAt: number): void {
    this.#grace.storeFailed(askedAt);
    this.#markers.endSeries();
  }

  #shardFailed(askedAt: number): void {
    this.#failedInPart(askedAt);
    if (askedAt - this.#warnedOfShardAt < SHARD_WARNING_MS) return;
    this.#warnedOfShardAt = askedAt;
    const { logger, graceMs } = this.#options;
    logger.warn({ graceMs }, 'A shard of the store is unavailable for key and limit checks');
  }

  #failed(error: unknown, askedAt: number): void {
    const { logger, graceMs } = this.#options;
    if (!this.#down)
      logger.warn({ cause: messageOf(error), graceMs }, 'The store is unavailable for key and limit checks');
    this.#down = true;
    this.#failedInPart(askedAt);
  }

  /** Grace runs from the start of an outage, so an idle node must notice the outage too. */
  #probeIfDue(): void {
    const idleMs = this.#options.clock.monotonic() - this.#lastBatchAt;
    if (this.#down || this.#pending.size > 0 || (idleMs >= WATCH_MS && idleMs <= RECENT_MS)) void this.#recover();
  }

  #recover(): Promise<void> {
    this.#recovery ??= this.#probeAndFlush().finally(() => {
      this.#recovery = undefined;
    });
    return this.#recovery;
  }

  async #probeAndFlush(): Promise<void> {
    const { store, clock, logger } = this.#options;
    const askedAt = clock.monotonic();
    try {
      await store.admit([PROBE]);
    } catch (error) {
      return this.#failed(error, askedAt);
    }
    if (this.#down) logger.info({ debts: this.#pending.size }, 'The store is available again for key and limit checks');
    await this.#pending.flushSome();
    this.#down = false;
    this.#grace.storeResponded();
  }
}
