import { lruLimit } from '@conclave/core';
import type { Balance, Limit } from '@conclave/store';
import { LRUCache } from 'lru-cache';
import type { Decision } from './limit-check.ts';

const MAX_COUNTERS = 200_000;
/** Keeps a rounding error from costing a whole request. */
const EPSILON = 1e-6;

/** What this node may still let through of one limit. */
interface Share {
  room(now: number): number;
  charge(count: number, now: number): Balance;
}

class RateShare implements Share {
  readonly #capacity: number;
  readonly #intervalMs: number;
  /** When the share will have refilled. */
  #fullAt = 0;

  constructor({ max, periodMs }: Limit, nodes: number) {
    this.#capacity = Math.max(1, Math.floor(max / nodes));
    this.#intervalMs = (periodMs / max) * nodes;
  }

  room(now: number): number {
    return Math.floor(this.#capacity - Math.max(0, this.#fullAt - now) / this.#intervalMs + EPSILON);
  }

  charge(count: number, now: number): Balance {
    this.#fullAt = Math.max(this.#fullAt, now) + count * this.#intervalMs;
    const resetMs = this.#fullAt - now;
    const retryMs = Math.max(0, resetMs - (this.#capacity - 1) * this.#intervalMs);
    return { remaining: this.room(now), resetMs, retryMs };
  }
}

/** A quota or a fixed window, as the store last reported it. */
interface KnownWindow {
  remaining: number;
  renewsAt: number;
}

class WindowShare implements Share {
  readonly #whole: number;
  readonly #periodMs: number;
  #left: number;
  #renewsAt: number;

  constructor({ max, periodMs, fixed }: Limit, nodes: number, known: KnownWindow | undefined) {
    // Like any rate, a fixed window that is smaller than the cluster still lets one request through on each node.
    this.#whole = Math.max(fixed ? 1 : 0, Math.floor(max / nodes));
    this.#periodMs = periodMs || Infinity;
    this.#left = Math.floor((known?.remaining ?? 0) / nodes);
    this.#renewsAt = known?.renewsAt ?? -Infinity;
  }

  room(now: number): number {
    if (now >= this.#renewsAt) [this.#left, this.#renewsAt] = [this.#whole, now + this.#periodMs];
    return this.#left;
  }

  charge(count: number, now: number): Balance {
    this.#left -= count;
    const resetMs = this.#renewsAt === Infinity ? -1 : this.#renewsAt - now;
    return { remaining: this.#left, resetMs, retryMs: this.#left > 0 ? 0 : resetMs };
  }
}

/** Evaluates requests without the store, against this node's share of each limit. */
export class LocalLimiter {
  readonly #nodeCount: () => number;
  readonly #windows = new LRUCache<string, KnownWindow>(lruLimit(MAX_COUNTERS));
  readonly #shares = new LRUCache<string, Share>(lruLimit(MAX_COUNTERS));

  constructor(nodeCount: () => number) {
    this.#nodeCount = nodeCount;
  }

  /** Only a balance from the store resets a share, so a flapping store allows no extra requests. */
  learn(limits: readonly Limit[], balances: readonly Balance[], now: number): void {
    for (let at = 0; at < limits.length; at++) {
      const { kind, key, fixed } = limits[at] as Limit;
      if (this.#shares.size > 0) this.#shares.delete(key);
      if (kind === 'rate' && !fixed) continue;
      const { remaining, resetMs } = balances[at] as Balance;
      const renewsAt = resetMs < 0 ? Infinity : now + resetMs;
      // Updated in place: this runs for every request, and new entries would reach V8's old generation.
      const known = this.#windows.get(key);
      if (known) {
        known.remaining = remaining;
        known.renewsAt = renewsAt;
      } else this.#windows.set(key, { remaining, renewsAt });
    }
  }

  evaluate(limits: readonly Limit[], count: number, now: number): Decision {
    const shares = limits.map((limit) => this.#shareOf(limit));
    const granted = Math.min(count, ...shares.map((share) => share.room(now)));
    return { granted, balances: shares.map((share) => share.charge(granted, now)) };
  }

  #shareOf(limit: Limit): Share {
    let share = this.#shares.get(limit.key);
    if (!share) {
      const nodes = Math.max(1, this.#nodeCount());
      share =
        limit.kind === 'rate' && !limit.fixed
          ? new RateShare(limit, nodes)
          : new WindowShare(limit, nodes, this.#windows.get(limit.key));
      this.#shares.set(limit.key, share);
    }
    return share;
  }
}
