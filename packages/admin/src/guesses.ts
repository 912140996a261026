// Slows the guessing of the secret or a token. To delay only the wrong attempts would slow nobody, since a quick
// response would tell the right one. So an address that has failed too often waits before any new credential is checked.
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Clock,
  ConclaveError,
  defineMetric,
  type FeatureMetrics,
  type Logger,
  lruLimit,
  networkOf,
  type Series,
} from '@conclave/core';
import { LRUCache } from 'lru-cache';

/** An address is forgiven this long after its last new wrong credential. */
const MEMORY_MS = 60_000;
const TURN_MS = 100;
const MAX_WAIT_MS = 20_000;
const MAX_ADDRESSES = 10_000;
const MAX_PASSED = 10_000;

const failuresMetric = defineMetric({
  name: 'conclave_admin_auth_failures_total',
  type: 'counter',
  help: 'Admin requests with a wrong secret or token: `wrong`, or `throttled` from an address that is slowed',
  labels: ['outcome'],
});

interface Failures {
  until: number;
  nextTurn: number;
  /** Digests. A client that repeats one stale credential is not guessing. */
  readonly wrong: Set<string>;
}

export interface GuessOptions {
  /** With 0, nobody is slowed. */
  readonly allowed: number;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly metrics: FeatureMetrics;
  wait?(ms: number): Promise<unknown>;
}

export class Guesses {
  readonly #options: GuessOptions;
  readonly #failures = new LRUCache<string, Failures>(lruLimit(MAX_ADDRESSES));
  /** The credentials that have passed, each with its address. They never wait. */
  readonly #passed = new LRUCache<string, true>(lruLimit(MAX_PASSED));
  readonly #counts: Readonly<Record<'wrong' | 'throttled', Series>>;

  constructor(options: GuessOptions) {
    this.#options = options;
    const series = (outcome: string): Series => options.metrics.series(failuresMetric, { outcome });
    this.#counts = { wrong: series('wrong'), throttled: series('throttled') };
  }

  /** Runs `check` in its turn. Throws `admin_throttled` where a slowed address fails again, or has too many waiting. */
  async attempt<Caller>(
    address: string,
    credential: string,
    check: () => Promise<Caller | undefined>,
  ): Promise<Caller | undefined> {
    const network = networkOf(address);
    const digest = hash('sha256', `${network} ${credential}`, 'base64');
    const failures = this.#failuresOf(network);
    const isKnown = this.#passed.has(digest) || failures?.wrong.has(digest);
    const isSlowed = failures !== undefined && failures.wrong.size >= this.#options.allowed && !isKnown;
    if (isSlowed) await this.#awaitTurn(failures);

    const caller = await check();
    if (caller) {
      this.#passed.set(digest, true);
      return caller;
    }
    if (!isKnown) this.#count(network, digest);
    if (isSlowed) this.#throttle();
    this.#counts.wrong.add(1);
    return undefined;
  }

  #failuresOf(network: string): Failures | undefined {
    const failures = this.#failures.get(network);
    return failures && failures.until > this.#options.clock.monotonic() ? failures : undefined;
  }

  async #awaitTurn(failures: Failures): Promise<void> {
    const { clock, wait = sleep } = this.#options;
    const now = clock.monotonic();
    const turn = Math.max(now, failures.nextTurn) + TURN_MS;
    if (turn - now > MAX_WAIT_MS) this.#throttle();
    failures.nextTurn = turn;
    await wait(turn - now);
  }

  #count(network: string, digest: string): void {
    const { allowed, clock, logger } = this.#options;
    if (allowed === 0) return;
    const failures = this.#failuresOf(network) ?? { until: 0, nextTurn: 0, wrong: new Set() };
    this.#failures.set(network, failures);
    failures.until = clock.monotonic() + MEMORY_MS;
    if (failures.wrong.size < allowed && failures.wrong.add(digest).size === allowed)
      logger.warn({ address: network }, `An address has shown ${allowed} wrong admin secrets or tokens, and is slowed`);
  }

  #throttle(): never {
    this.#counts.throttled.add(1);
    throw new ConclaveError('admin_throttled');
  }
}
