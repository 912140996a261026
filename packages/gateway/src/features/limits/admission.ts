import type { ErrorCode } from '@conclave/core';
import type { LimitCallback } from '@conclave/limits';
import type { Balance, Limit } from '@conclave/store';
import type { RequestContext } from '../../pipeline/index.ts';
import { Pending, REAUTHENTICATE, reject } from '../../pipeline/index.ts';
import type { LimitHeaders } from './headers.ts';
import type { Throttler } from './throttle.ts';

/** What the requests to one API share. */
interface Shared {
  readonly headers: LimitHeaders;
  readonly throttler: Throttler;
}

/** Turns the limiter's verdict on one request into the result of the hook. */
export class Admission extends Pending implements LimitCallback {
  readonly #ctx: RequestContext;
  readonly #limits: readonly Limit[];
  readonly #apiRate: Limit | undefined;
  readonly #shared: Shared;

  constructor(ctx: RequestContext, limits: readonly Limit[], apiRate: Limit | undefined, shared: Shared) {
    super();
    this.#ctx = ctx;
    this.#limits = limits;
    this.#apiRate = apiRate;
    this.#shared = shared;
  }

  admitted(balances: readonly Balance[], behind: number): void {
    const { exchange, caller } = this.#ctx;
    const { grant, organisation } = caller;
    const own = organisation ? this.#limits.filter((limit) => !organisation.limits.includes(limit)) : this.#limits;
    this.#shared.headers.passed(exchange, own, balances, behind);
    if (!grant) this.#shared.headers.passedKeyless(exchange);
    this.settle(undefined);
  }

  rejected(balances: readonly Balance[]): void {
    const spent = balances.findIndex(({ remaining }) => remaining <= 0);
    const at = Math.max(0, spent);
    const limit = this.#limits[at];
    const code = this.#codeFor(limit);
    const held = code === 'rate_limited' ? this.#shared.throttler.hold(this.#ctx) : undefined;
    if (!held) this.#shared.headers.rejected(this.#ctx.exchange, this.#limits, balances, at);
    const isCallers = limit && (code === 'rate_limited' || code === 'quota_exceeded');
    this.settle(held ?? reject(code, isCallers ? this.#ctx.caller.grant?.describeSpent(limit) : undefined));
  }

  stale(): void {
    this.settle(REAUTHENTICATE);
  }

  unavailable(): void {
    this.settle(reject('store_unavailable'));
  }

  #codeFor(limit: Limit | undefined): ErrorCode {
    const isQuota = limit?.kind === 'quota';
    if (limit && this.#ctx.caller.organisation?.limits.includes(limit))
      return isQuota ? 'org_quota_exceeded' : 'org_rate_limited';
    if (isQuota) return 'quota_exceeded';
    return limit === this.#apiRate ? 'api_rate_limited' : 'rate_limited';
  }
}
