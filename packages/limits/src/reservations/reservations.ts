import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Cost, coalesce, type Logger, NO_COST } from '@conclave/core';
import { type Balance, LEASE_MS, type Limit, type Store } from '@conclave/store';
import type { LimitCheck, ReservationAttempt } from '../limit-check.ts';
import type { Limiter } from '../limiter.ts';
import { type Shortage, shortageOf } from '../shortage.ts';
import { claimOf, type Settlement, Settlements } from './settlements.ts';
import { WaitQueues } from './wait-queues.ts';

const TICK_MS = 250;
const RENEW_AFTER_MS = LEASE_MS / 3;
const RENEWED_AT_ONCE = 200;
/** A client may send its next request to another node before the store has heard that the last one ended. */
const IN_FLIGHT_WAIT_MS = 50;

export interface ReservationsOptions {
  readonly store: Store;
  readonly limiter: Limiter;
  readonly logger: Logger;
  /** How long a request waits for room that only reservations take. */
  readonly waitMs: number;
}

export interface ReservationRequest {
  /** The most that it can cost. */
  readonly cost: Cost;
  /** Requests like it may give some of a quota back. */
  readonly isQuotaOpen: boolean;
  /** It then stops waiting. */
  isAbandoned(): boolean;
}

export interface OpenReservation {
  /** Only the first call counts. `rateCost` is what rates keep, where that is not `cost.requests`. */
  settle(cost: Cost, rateCost?: number, onSettled?: Settlement['onSettled']): void;
}

export type Reserved = { readonly hasWaited?: boolean } & (
  | { readonly outcome: 'reserved'; readonly balances: readonly Balance[]; readonly reservation: OpenReservation }
  | { readonly outcome: 'rejected'; readonly balances: readonly Balance[]; readonly shortage: Shortage }
  | { readonly outcome: 'stale' | 'unavailable' }
);

interface Lease {
  readonly limits: readonly Limit[];
  readonly id: string;
  renewedAt: number;
}

/** Reserves the most that a request can cost, keeps that open while the request runs, and settles it once. */
export class Reservations {
  readonly #options: ReservationsOptions;
  readonly #settlements: Settlements;
  readonly #queues = new WaitQueues();
  /** The one that was renewed longest ago is first. */
  readonly #open = new Set<Lease>();
  readonly #run = randomBytes(12).toString('base64url');
  readonly #maintain = coalesce(() => this.#settlements.retry().then(() => this.#renew()));
  #serial = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: ReservationsOptions) {
    this.#options = options;
    this.#settlements = new Settlements(options.store);
  }

  /** Never rejects. */
  async reserve(check: LimitCheck, request: ReservationRequest): Promise<Reserved> {
    const { isAbandoned } = request;
    this.#timer ??= setInterval(() => void this.#maintain(), TICK_MS).unref();
    let result = await this.#attempt(check, request);
    const awaited = (): Limit | undefined =>
      result.outcome === 'rejected' && result.shortage.isOnlyReserved ? check.limits[result.shortage.at] : undefined;
    const limit = awaited();
    const waitMs = limit?.kind === 'in_flight' ? IN_FLIGHT_WAIT_MS : this.#options.waitMs;
    if (!limit || waitMs === 0 || this.#queues.isFull) return result;
    await this.#queues.wait(limit.key, waitMs, async () => {
      if (!isAbandoned()) result = await this.#attempt(check, request);
      return isAbandoned() || !awaited();
    });
    return { ...result, hasWaited: true };
  }

  /** Call after the listeners have closed, and before the store is. */
  async close(timeoutMs: number): Promise<void> {
    const deadline = performance.now() + timeoutMs;
    const unsettled = (): number => this.#open.size + this.#settlements.size;
    while (unsettled() > 0 && performance.now() < deadline) await sleep(5);
    clearInterval(this.#timer);
    if (unsettled() > 0)
      this.#options.logger.error({ requests: unsettled() }, 'Requests were not settled before this node stopped');
  }

  #attempt(check: LimitCheck, { cost, isQuotaOpen }: ReservationRequest): Promise<Reserved> {
    const { preconditions, limits } = check;
    const id = `${this.#run}.${this.#serial++}`;
    const reservation: ReservationAttempt = { id, action: 'reserve', cost, reach: 'confirmed' };
    const offline = this.#settlements.isFull ? 'never' : check.offline;
    return new Promise((resolve) => {
      const notAdmitted = (result: Reserved): void => {
        if (reservation.reach === 'unknown')
          this.#settlements.add({ limits, reservation: { id, action: 'settle', cost: NO_COST } });
        resolve(result);
      };
      this.#options.limiter.admit(
        { preconditions, limits, offline, reservation },
        {
          admitted: (balances) =>
            resolve({ outcome: 'reserved', balances, reservation: this.#hold(limits, reservation) }),
          rejected: (balances) =>
            notAdmitted({ outcome: 'rejected', balances, shortage: shortageOf(limits, balances, cost, isQuotaOpen) }),
          stale: () => notAdmitted({ outcome: 'stale' }),
          unavailable: () => notAdmitted({ outcome: 'unavailable' }),
        },
      );
    });
  }

  #hold(limits: readonly Limit[], made: ReservationAttempt): OpenReservation {
    const lease: Lease = { limits, id: made.id, renewedAt: performance.now() };
    this.#open.add(lease);
    return {
      settle: (cost, rateCost, onSettled) => {
        if (!this.#open.delete(lease)) return;
        this.#options.limiter.release(limits, made, cost);
        const isUnconfirmed = made.reach !== 'confirmed';
        this.#settlements.add({
          limits,
          onSettled,
          reservation: { id: made.id, action: 'settle', cost, rateCost, isUnconfirmed },
        });
      },
    };
  }

  async #renew(): Promise<void> {
    for (;;) {
      const now = performance.now();
      const due: Lease[] = [];
      for (const lease of this.#open)
        if (lease.renewedAt > now - RENEW_AFTER_MS || due.push(lease) === RENEWED_AT_ONCE) break;
      if (due.length === 0) return;
      const claims = due.map(({ limits, id }) => claimOf({ limits, reservation: { id, action: 'renew' } }));
      if (!(await this.#options.store.admit(claims).catch(() => undefined))) return;
      for (const lease of due) {
        lease.renewedAt = now;
        if (this.#open.delete(lease)) this.#open.add(lease);
      }
    }
  }
}
