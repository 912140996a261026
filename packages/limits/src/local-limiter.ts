import { type Cost, lruLimit } from '@conclave/core';
import { type Balance, type Limit, withCredit } from '@conclave/store';
import { LRUCache } from 'lru-cache';
import { type KnownWindow, KnownWindows } from './known-windows.ts';
import type { Decision, LimitCheck, ReservationAttempt } from './limit-check.ts';
import { amountOn } from './shortage.ts';

const MAX_COUNTERS = 200_000;
/** Keeps a rounding error from costing a whole request. */
const EPSILON = 1e-6;

/** What this node may still let through of one limit. */
interface Share {
  room(now: number): number;
  /** `retryMs` is for a request that takes `next`. */
  charge(count: number, now: number, next: number): Balance;
}

const UNLIMITED: Share = { room: () => Infinity, charge: () => ({ remaining: 0, resetMs: -1, retryMs: 0 }) };

class RateShare implements Share {
  readonly #capacity: number;
  readonly #intervalMs: number;
  /** When the share will have refilled. */
  #fullAt = 0;

  constructor({ max, periodMs }: Limit, nodes: number, least: number) {
    this.#capacity = Math.max(least, Math.floor(max / nodes));
    this.#intervalMs = (periodMs / max) * nodes;
  }

  room(now: number): number {
    return Math.floor(this.#capacity - Math.max(0, this.#fullAt - now) / this.#intervalMs + EPSILON);
  }

  charge(count: number, now: number, next: number): Balance {
    this.#fullAt = Math.max(this.#fullAt, now) + count * this.#intervalMs;
    const resetMs = this.#fullAt - now;
    const retryMs = Math.max(0, resetMs - (this.#capacity - next) * this.#intervalMs);
    return { remaining: this.room(now), resetMs, retryMs };
  }
}

class WindowShare implements Share {
  readonly #whole: number;
  readonly #periodMs: number;
  #left: number;
  #renewsAt: number;

  constructor({ max, periodMs, fixed }: Limit, nodes: number, least: number, known: KnownWindow | undefined) {
    // Like any rate, a fixed window that is smaller than the cluster still lets one request through on each node.
    this.#whole = Math.max(fixed ? least : 0, Math.floor(max / nodes));
    this.#periodMs = periodMs || Infinity;
    this.#left = Math.floor((known?.remaining ?? 0) / nodes);
    this.#renewsAt = known?.renewsAt ?? -Infinity;
  }

  room(now: number): number {
    if (now >= this.#renewsAt) [this.#left, this.#renewsAt] = [this.#whole, now + this.#periodMs];
    return this.#left;
  }

  charge(count: number, now: number, next: number): Balance {
    this.#left -= count;
    const resetMs = this.#renewsAt === Infinity ? -1 : this.#renewsAt - now;
    return { remaining: this.#left, resetMs, retryMs: this.#left >= next ? 0 : resetMs };
  }
}

/** Evaluates requests without the store, against this node's share of each limit. */
export class LocalLimiter {
  readonly #nodeCount: () => number;
  readonly #windows = new KnownWindows();
  /** This process's requests in flight, by the key of their limit. */
  readonly #inFlight = new Map<string, number>();
  readonly #shares = new LRUCache<string, Share>(lruLimit(MAX_COUNTERS));

  constructor(nodeCount: () => number) {
    this.#nodeCount = nodeCount;
  }

  /** Only a balance from the store resets a share, so a flapping store allows no extra requests. */
  learn({ limits, reservation }: LimitCheck, decision: Decision, now: number): void {
    const balances = reservation ? withCredit(limits, decision.balances) : decision.balances;
    if (reservation) this.#countInFlight(limits, decision.granted);
    for (let at = 0; at < limits.length; at++) {
      const { kind, key, fixed } = limits[at] as Limit;
      if (this.#shares.size > 0) this.#shares.delete(key);
      if ((kind === 'rate' && !fixed) || kind === 'in_flight') continue;
      const { remaining, resetMs } = balances[at] as Balance;
      this.#windows.set(key, remaining, resetMs < 0 ? Infinity : now + resetMs);
    }
  }

  evaluate({ limits, weight = 1, reservation }: LimitCheck, count: number, now: number): Decision {
    const parts = limits.map((limit) => {
      const amount = reservation?.cost ? amountOn(limit, reservation.cost) : weight;
      const share = this.#shareOf(limit, Math.max(1, Math.min(amount, limit.max)));
      const room = Math.max(0, share.room(now));
      return { share, amount, fitting: limit.soft || amount === 0 ? count : Math.floor(room / amount) };
    });
    const granted = Math.min(count, ...parts.map(({ fitting }) => fitting));
    const balances = parts.map(({ share, amount }) => ({
      ...share.charge(granted * amount, now, amount),
      isLocal: true,
    }));
    this.#countInFlight(limits, granted);
    return { granted, balances };
  }

  /** Gives back to this node's shares what a request has not used of them. */
  release(limits: readonly Limit[], { cost: reserved, reach }: ReservationAttempt, cost: Cost): void {
    this.#countInFlight(limits, -1);
    for (const limit of reserved && reach !== 'confirmed' ? limits : [])
      if (limit.kind !== 'rate')
        this.#shares.get(limit.key)?.charge(amountOn(limit, cost) - amountOn(limit, reserved as Cost), 0, 0);
  }

  #countInFlight(limits: readonly Limit[], change: number): void {
    for (const { kind, key } of limits) {
      if (kind !== 'in_flight') continue;
      const count = (this.#inFlight.get(key) ?? 0) + change;
      if (count > 0) this.#inFlight.set(key, count);
      else this.#inFlight.delete(key);
    }
  }

  /** `least` is what a rate's share must hold for one request to pass. A credit is in the shares that take it. */
  #shareOf(limit: Limit, least: number): Share {
    const nodes = Math.max(1, this.#nodeCount());
    if (limit.kind === 'credit') return UNLIMITED;
    if (limit.kind === 'in_flight') {
      const room = Math.max(1, Math.floor(limit.max / nodes)) - (this.#inFlight.get(limit.key) ?? 0);
      return { room: () => room, charge: (count) => ({ remaining: room - count, resetMs: 0, retryMs: 0 }) };
    }
    let share = this.#shares.get(limit.key);
    if (!share) {
      share =
        limit.kind === 'rate' && !limit.fixed
          ? new RateShare(limit, nodes, least)
          : new WindowShare(limit, nodes, least, this.#windows.get(limit.key));
      this.#shares.set(limit.key, share);
    }
    return share;
  }
}
