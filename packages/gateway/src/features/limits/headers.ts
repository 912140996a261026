import type { Exchange } from '@conclave/core';
import type { Balance, Limit } from '@conclave/store';

/** Sets `X-RateLimit-*` and `Retry-After`. */
export class LimitHeaders {
  readonly #always: boolean;
  readonly #now: () => number;

  constructor(always: boolean, now: () => number) {
    this.#always = always;
    this.#now = now;
  }

  /** Describes the quota. Without one it describes the rate or, with `always`, sends placeholders. `later` is what later requests have taken. */
  passed(exchange: Exchange, limits: readonly Limit[], balances: readonly Balance[], later: number): void {
    const quotaAt = tightestQuota(limits, balances);
    const at = quotaAt < 0 && !this.#always && limits[0]?.kind === 'rate' ? 0 : quotaAt;
    if (at >= 0) this.#describe(exchange, limits[at] as Limit, balances[at] as Balance, later);
    else if (this.#always) set(exchange, -1, 0, 0);
  }

  /** For a request that has no key. */
  passedKeyless(exchange: Exchange): void {
    if (this.#always) set(exchange, 0, 0, 0);
  }

  rejected(exchange: Exchange, limit: Limit, balance: Balance, retryMs: number): void {
    if (!this.#always && (limit.kind === 'rate' || limit.kind === 'quota')) this.#describe(exchange, limit, balance, 0);
    // No time would be true of a quota that never renews.
    if (retryMs >= 0) exchange.setResponseHeader('retry-after', String(Math.max(1, Math.ceil(retryMs / 1000))));
  }

  #describe(exchange: Exchange, { max }: Limit, { remaining, resetMs }: Balance, later: number): void {
    const resetAt = resetMs < 0 ? 0 : Math.ceil((this.#now() + resetMs) / 1000);
    set(exchange, max, Math.max(0, remaining + later), resetAt);
  }
}

/** A native key may have its plan's quota and its own. Gives -1 where there is none. */
function tightestQuota(limits: readonly Limit[], balances: readonly Balance[]): number {
  let tightest = -1;
  for (let at = 0; at < limits.length; at++) {
    if ((limits[at] as Limit).kind !== 'quota') continue;
    if (tightest < 0 || (balances[at] as Balance).remaining < (balances[tightest] as Balance).remaining) tightest = at;
  }
  return tightest;
}

function set(exchange: Exchange, limit: number, remaining: number, reset: number): void {
  exchange.setResponseHeader('x-ratelimit-limit', limit);
  exchange.setResponseHeader('x-ratelimit-remaining', remaining);
  exchange.setResponseHeader('x-ratelimit-reset', reset);
}
