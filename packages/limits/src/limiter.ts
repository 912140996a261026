import type { Cost } from '@conclave/core';
import type { Limit, Verdict } from '@conclave/store';
import { type BatchItem, type EvaluatorOptions, LimitEvaluator } from './evaluator.ts';
import type { LimitCallback, LimitCheck, ReservationAttempt } from './limit-check.ts';

const MAX_CLAIMS_AT_ONCE = 512;
/** How long requests wait for the reply to the call before, so that a slow or distant store gets fewer, larger calls. */
const GATHER_MS = 1;
/** In distinct checks. A batch on Redis Cluster is divided among the shards. Larger ones would leave this process idle. */
const [BUSY_TURN, FULL_BATCH, FULL_BATCH_OF_SHARDS] = [4, 16, 40];
const MOST_TURNS_WAITED = 2;
export const MAX_WAITING = 20_000;

export type LimiterOptions = EvaluatorOptions;

/** The requests of one turn of the event loop that share a `LimitCheck`. */
interface Group extends BatchItem {
  count: number;
  readonly callbacks: LimitCallback[];
}

function notify(callback: LimitCallback, index: number, verdict: Verdict): void {
  if (verdict.outcome === 'stale') callback.stale();
  else if (verdict.outcome === 'unavailable') callback.unavailable();
  else if (index < verdict.granted) callback.admitted(verdict.balances, verdict.granted - index - 1);
  else callback.rejected(verdict.balances);
}

/** Sends all the requests of one turn of the event loop to the store in one call, or of several turns while it is busy. */
export class Limiter {
  readonly #options: LimiterOptions;
  readonly #evaluator: LimitEvaluator;
  #turn = new Map<LimitCheck, Group>();
  #waiting = 0;
  #callsInFlight = 0;
  #gathering: NodeJS.Timeout | undefined;

  constructor(options: LimiterOptions) {
    this.#options = options;
    this.#evaluator = new LimitEvaluator(options);
  }

  admit(check: LimitCheck, callback: LimitCallback): void {
    if (this.#waiting >= MAX_WAITING) {
      callback.unavailable();
      return;
    }
    this.#waiting++;
    if (this.#turn.size === 0) {
      if (this.#callsInFlight === 0) setImmediate(this.#flushIfQuiet, 0, 0);
      else this.#gathering = setTimeout(this.#flush, GATHER_MS);
    }
    const alike = this.#turn.get(check);
    if (alike) alike.count = alike.callbacks.push(callback);
    else {
      const { preconditions, limits, offline, weight, reservation } = check;
      this.#turn.set(check, { preconditions, limits, offline, weight, reservation, count: 1, callbacks: [callback] });
    }
  }

  /** A request that was admitted with this reservation has ended, at this cost. */
  release(limits: readonly Limit[], reservation: ReservationAttempt, cost: Cost): void {
    this.#evaluator.local.release(limits, reservation, cost);
  }

  /** Call before the store is closed. */
  close(): Promise<void> {
    return this.#evaluator.close();
  }

  /** A call costs both sides as much as several requests, so a busy process lets a batch grow while it does. */
  readonly #flushIfQuiet = (turns: number, sizeBefore: number): void => {
    const { size } = this.#turn;
    const full = this.#options.store.isSharded ? FULL_BATCH_OF_SHARDS : FULL_BATCH;
    const isGrowing = size - sizeBefore >= BUSY_TURN && size < full && turns < MOST_TURNS_WAITED;
    if (isGrowing) setImmediate(this.#flushIfQuiet, turns + 1, size);
    else this.#flush();
  };

  readonly #flush = (): void => {
    const groups = [...this.#turn.values()];
    this.#turn = new Map();
    this.#gathering = undefined;
    while (groups.length > 0) void this.#send(groups.splice(0, MAX_CLAIMS_AT_ONCE));
  };

  async #send(groups: readonly Group[]): Promise<void> {
    this.#callsInFlight++;
    const verdicts = await this.#evaluator.evaluate(groups);
    if (--this.#callsInFlight === 0 && this.#gathering) {
      clearTimeout(this.#gathering);
      this.#gathering = undefined;
      setImmediate(this.#flushIfQuiet, 0, 0);
    }
    groups.forEach(({ callbacks }, at) => {
      this.#waiting -= callbacks.length;
      for (let index = 0; index < callbacks.length; index++) {
        try {
          notify(callbacks[index] as LimitCallback, index, verdicts[at] as Verdict);
        } catch (error) {
          this.#options.logger.error({ err: error }, 'A request failed after its limits were checked');
        }
      }
    });
  }
}
