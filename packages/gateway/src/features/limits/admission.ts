import { type ErrorCode, NO_COST, shownAmount } from '@conclave/core';
import { type LimitCallback, type Reserved, type Shortage, shortageOf } from '@conclave/limits';
import { type Balance, type Limit, withCredit } from '@conclave/store';
import type { RequestContext } from '../../pipeline/index.ts';
import { Pending, REAUTHENTICATE, reject } from '../../pipeline/index.ts';
import { payerOf } from '../../pipeline/quote.ts';
import type { Accounting } from './accounting.ts';
import { type Charge, isCountedAlready } from './charge.ts';
import type { CallerCheck } from './checks.ts';
import type { LimitHeaders } from './headers.ts';
import type { Throttler } from './throttle.ts';

/** What the requests to one API share. */
export interface Shared {
  readonly headers: LimitHeaders;
  readonly throttler: Throttler;
  readonly accounting: Accounting;
}

/** The errors of a caller's own limits. */
export const OF_CALLERS: readonly ErrorCode[] = [
  'rate_limited',
  'quota_exceeded',
  'budget_exceeded',
  'budget_reserved',
  'too_many_in_flight',
];

/** Turns the verdict on one request into the result of the hook. */
export class Admission extends Pending implements LimitCallback {
  readonly #ctx: RequestContext;
  readonly #check: CallerCheck;
  readonly #apiRate: Limit | undefined;
  readonly #shared: Shared;
  readonly #charge: Charge | undefined;

  constructor(ctx: RequestContext, check: CallerCheck, apiRate: Limit | undefined, shared: Shared, charge?: Charge) {
    super();
    this.#ctx = ctx;
    this.#check = check;
    this.#apiRate = apiRate;
    this.#shared = shared;
    this.#charge = charge;
  }

  admitted(balances: readonly Balance[], behind: number): void {
    const { limits, weight, counter } = this.#check;
    const { accounting } = this.#shared;
    const { grant } = this.#ctx.caller;
    const later = behind * weight;
    if (this.#charge) this.#charge.begin(limits, undefined);
    else if (counter && !isCountedAlready(this.#ctx)) accounting.usage.count(counter, weight);
    if (grant && counter && accounting.needsReview(grant, limits, balances))
      accounting.review({ grant, names: counter.names, limits, balances, weight, later });
    this.#pass(balances, later);
  }

  rejected(balances: readonly Balance[]): void {
    const { limits, weight } = this.#check;
    this.#reject(balances, shortageOf(limits, balances, { ...NO_COST, requests: weight }));
  }

  stale(): void {
    this.settle(REAUTHENTICATE);
  }

  unavailable(): void {
    this.settle(reject('store_unavailable'));
  }

  /** In place of the four above, for a request that has asked for a reservation. */
  reserved(result: Reserved): void {
    const { limits } = this.#check;
    if (result.outcome === 'reserved') {
      this.#charge?.begin(limits, result.reservation);
      this.#pass(withCredit(limits, result.balances), 0);
    } else if (result.outcome === 'rejected') this.#reject(withCredit(limits, result.balances), result.shortage);
    else this[result.outcome]();
  }

  #pass(balances: readonly Balance[], later: number): void {
    const { exchange, caller } = this.#ctx;
    const { grant, organisation } = caller;
    const { limits } = this.#check;
    const own = organisation ? limits.filter((limit) => !organisation.limits.includes(limit)) : limits;
    this.#shared.headers.passed(exchange, own, balances, later);
    if (!grant) this.#shared.headers.passedKeyless(exchange);
    this.settle(undefined);
  }

  #reject(balances: readonly Balance[], shortage: Shortage): void {
    const limit = this.#check.limits[shortage.at] as Limit;
    const balance = balances[shortage.at] as Balance;
    const code = this.#codeFor(limit, shortage);
    const held = code === 'rate_limited' && shortage.retryMs >= 0 ? this.#shared.throttler.hold(this.#ctx) : undefined;
    if (!held) this.#shared.headers.rejected(this.#ctx.exchange, limit, balance, shortage.retryMs);
    const parts = [
      OF_CALLERS.includes(code) && payerOf(this.#ctx)?.describeSpent(limit),
      !shortage.isOnlyReserved && this.#describeNeed(limit, balance, shortage),
    ];
    this.settle(held ?? reject(code, parts.filter(Boolean).join('; ') || undefined));
  }

  /** Where something is left, and still too little. */
  #describeNeed(
    { kind, unit = 'requests' }: Limit,
    { remaining, reserved = 0 }: Balance,
    { needed }: Shortage,
  ): string | undefined {
    const left = remaining + reserved;
    if (left <= 0 || left >= needed) return undefined;
    const need = `the request needs ${shownAmount(unit, needed)} ${unit}, and ${shownAmount(unit, left)} are left`;
    return kind === 'budget' && this.#charge?.advice ? `${need}; ${this.#charge.advice}` : need;
  }

  #codeFor(limit: Limit, { isOnlyReserved }: Shortage): ErrorCode {
    const { kind } = limit;
    if (kind === 'in_flight') return 'too_many_in_flight';
    if (kind !== 'rate' && isOnlyReserved) return 'budget_reserved';
    if (kind === 'budget') return 'budget_exceeded';
    if (this.#ctx.caller.organisation?.limits.includes(limit))
      return kind === 'quota' ? 'org_quota_exceeded' : 'org_rate_limited';
    if (kind === 'quota') return 'quota_exceeded';
    return limit === this.#apiRate ? 'api_rate_limited' : 'rate_limited';
  }
}
