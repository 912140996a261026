import { type Clock, type Logger, messageOf } from '@conclave/core';
import type { Claim, Store, Verdict } from '@conclave/store';
import { Debts } from './debts.ts';
import { Grace, RECENT_MS } from './grace.ts';
import { type Receipt, Receipts } from './receipts.ts';
import { Shares } from './shares.ts';
import type { LimitCheck } from './ticket.ts';

const WATCH_MS = 1000;
const SHARD_WARNING_MS = 10_000;
/** It writes, because a Redis that is full or has become a replica still answers reads. */
const PROBE: Claim = {
  preconditions: [],
  limits: [{ kind: 'quota', key: 'conclave.probe', max: 1e12, periodMs: 10_000 }],
  count: 1,
};
const UNAVAILABLE: Verdict = { outcome: 'unavailable' };
const STALE: Verdict = { outcome: 'stale' };

const isUnavailable = ({ outcome }: Verdict): boolean => outcome === 'unavailable';

export interface JudgeOptions {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  /** How long into an outage keys keep working; 0 turns that off. */
  readonly graceMs: number;
  /** As last known. */
  readonly nodeCount: () => number;
}

export type Application = LimitCheck & Claim;

function hasQuota({ limits }: LimitCheck): boolean {
  return limits.some(({ kind }) => kind === 'quota');
}

/** Has the store judge a batch, and stands in for it while it does not answer. */
export class Judge {
  readonly #options: JudgeOptions;
  readonly #grace: Grace;
  readonly #shares: Shares;
  readonly #debts: Debts;
  readonly #receipts = new Receipts();
  readonly #watch: NodeJS.Timeout;
  #down = false;
  #recovery: Promise<void> | undefined;
  #lastBatchAt = -Infinity;
  #warnedOfShardAt = -Infinity;

  constructor(options: JudgeOptions) {
    this.#options = options;
    this.#grace = new Grace(options.graceMs);
    this.#shares = new Shares(options.nodeCount);
    this.#debts = new Debts(options.store, options.clock);
    this.#watch = setInterval(() => this.#look(), WATCH_MS).unref();
  }

  /** One verdict for each application. Never throws. */
  async judge(applications: readonly Application[]): Promise<Verdict[]> {
    const { store, clock, graceMs } = this.#options;
    // What is owed is paid first, so that the store judges by true counts.
    if (this.#down) await this.#recover();
    if (this.#down) return this.#standInFor(applications, undefined);
    const askedAt = clock.monotonic();
    this.#lastBatchAt = askedAt;
    const receipt = graceMs > 0 && applications.some(hasQuota) ? this.#receipts.next(askedAt) : undefined;
    try {
      const verdicts = await store.admit(receipt ? [...applications, receipt.claim] : applications);
      const now = clock.monotonic();
      if (!verdicts.some(isUnavailable)) {
        this.#grace.storeAnswered();
        return applications.map((application, at) => this.#heed(application, verdicts[at] as Verdict, now));
      }
      this.#shardFailed(askedAt);
      const unjudged = applications.filter((_, at) => isUnavailable(verdicts[at] as Verdict));
      const instead = (await this.#standInFor(unjudged, undefined)).values();
      return applications.map((application, at) => {
        const verdict = verdicts[at] as Verdict;
        return isUnavailable(verdict) ? (instead.next().value as Verdict) : this.#heed(application, verdict, now);
      });
    } catch (error) {
      this.#failed(error, askedAt);
      return this.#standInFor(applications, receipt);
    }
  }

  /** Pays what is owed, if the store answers. */
  async close(): Promise<void> {
    clearInterval(this.#watch);
    await this.#recovery;
    for (let owed = Infinity; this.#debts.size > 0 && this.#debts.size < owed; await this.#recover()) {
      owed = this.#debts.size;
    }
  }

  #heed(application: Application, verdict: Verdict, now: number): Verdict {
    if (verdict.outcome !== 'judged') this.#grace.withdraw(application);
    else {
      // Without messages, this node would not hear that a key was deleted just before an outage.
      if (this.#options.store.deliversMessages) this.#grace.confirm(application, now);
      else this.#grace.withdraw(application);
      this.#shares.learn(application.limits, verdict.balances, now);
    }
    return verdict;
  }

  /** A store that cannot charge, such as one that is full, may still read, and so tell which keys have changed. */
  async #standInFor(applications: readonly Application[], doubt: Receipt | undefined): Promise<Verdict[]> {
    const now = this.#options.clock.monotonic();
    const covered = applications.filter((each) => each.preconditions.length > 0 && this.#grace.covers(each, now));
    const checks = covered.map(({ preconditions }): Claim => ({ preconditions, limits: [], count: 0 }));
    const verdicts = await this.#options.store.admit(checks).catch((): Verdict[] => []);
    const stale = new Set(covered.filter((_, at) => verdicts[at]?.outcome === 'stale'));
    return applications.map((each) => (stale.has(each) ? this.#heed(each, STALE, now) : this.#standIn(each, doubt)));
  }

  #standIn(application: Application, doubt: Receipt | undefined): Verdict {
    const { clock, store } = this.#options;
    const now = clock.monotonic();
    if (application.offline === 'grace' && !store.deliversMessages) return UNAVAILABLE;
    if (!this.#grace.covers(application, now) || (this.#debts.full && hasQuota(application))) return UNAVAILABLE;
    const judgement = this.#shares.judge(application.limits, application.count, now);
    this.#debts.add(application, judgement, doubt);
    return { outcome: 'judged', ...judgement };
  }

  #failedInPart(askedAt: number): void {
    this.#grace.storeFailed(askedAt);
    this.#receipts.endSeries();
  }

  #shardFailed(askedAt: number): void {
    this.#failedInPart(askedAt);
    if (askedAt - this.#warnedOfShardAt < SHARD_WARNING_MS) return;
    this.#warnedOfShardAt = askedAt;
    const { logger, graceMs } = this.#options;
    logger.warn({ graceMs }, 'A shard of the store does not judge requests');
  }

  #failed(error: unknown, askedAt: number): void {
    const { logger, graceMs } = this.#options;
    if (!this.#down) logger.warn({ cause: messageOf(error), graceMs }, 'The store does not judge requests');
    this.#down = true;
    this.#failedInPart(askedAt);
  }

  /** Grace runs from the start of an outage, so a node that has no traffic just then must notice it too. */
  #look(): void {
    const idleMs = this.#options.clock.monotonic() - this.#lastBatchAt;
    if (this.#down || this.#debts.size > 0 || (idleMs >= WATCH_MS && idleMs <= RECENT_MS)) void this.#recover();
  }

  #recover(): Promise<void> {
    this.#recovery ??= this.#probeAndSettle().finally(() => {
      this.#recovery = undefined;
    });
    return this.#recovery;
  }

  async #probeAndSettle(): Promise<void> {
    const { store, clock, logger } = this.#options;
    const askedAt = clock.monotonic();
    try {
      await store.admit([PROBE]);
    } catch (error) {
      return this.#failed(error, askedAt);
    }
    if (this.#down) logger.info({ debts: this.#debts.size }, 'The store judges requests again');
    await this.#debts.settleSome();
    this.#down = false;
    this.#grace.storeAnswered();
  }
}
