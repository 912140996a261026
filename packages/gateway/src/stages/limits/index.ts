import type { ErrorCode } from '@conclave/core';
import { type Api, isOpen } from '@conclave/definitions';
import type { LimitCallback, LimitCheck, Limiter } from '@conclave/limits';
import type { Balance, Limit } from '@conclave/store';
import type { Call, Stage } from '../../call.ts';
import type { ErrorStyle } from '../../error-style.ts';
import type { OrganisationNeeds } from '../organisation/index.ts';
import { LimitHeaders } from './headers.ts';
import { Throttler } from './throttle.ts';
import { Tickets } from './tickets.ts';

export interface LimitsNeeds extends OrganisationNeeds {
  readonly limiter: Limiter;
  readonly errorStyle: ErrorStyle;
  readonly now: () => number;
}

/**
 * A key that is edited without pause could fail its guards for ever. After so many tries the request goes by its last
 * read of the key, which began after the request arrived and so saw every delete that had returned by then.
 */
const GUARDED_TRIES = 3;

class Admission implements LimitCallback {
  readonly #call: Call;
  readonly #limits: readonly Limit[];
  readonly #apiRate: Limit | undefined;
  readonly #headers: LimitHeaders;
  readonly #throttler: Throttler;

  constructor(call: Call, ticket: LimitCheck, apiRate: Limit | undefined, headers: LimitHeaders, throttler: Throttler) {
    this.#throttler = throttler;
    this.#call = call;
    this.#limits = ticket.limits;
    this.#apiRate = apiRate;
    this.#headers = headers;
  }

  admitted(balances: readonly Balance[], behind: number): void {
    const { exchange, grant, organisation } = this.#call;
    const own = organisation ? this.#limits.filter((limit) => !organisation.limits.includes(limit)) : this.#limits;
    this.#headers.passed(exchange, own, balances, behind);
    if (!grant) this.#headers.passedKeyless(exchange);
    this.#call.proceed();
  }

  rejected(balances: readonly Balance[]): void {
    const at = Math.max(
      0,
      balances.findIndex(({ remaining }) => remaining <= 0),
    );
    const limit = this.#limits[at];
    const code = this.#codeFor(limit);
    if (code === 'rate_limited' && this.#throttler.hold(this.#call)) return;
    this.#headers.refused(this.#call.exchange, this.#limits, balances, at);
    const isCallers = limit && (code === 'rate_limited' || code === 'quota_exceeded');
    this.#call.refuse(code, isCallers ? this.#call.grant?.describeSpent(limit) : undefined);
  }

  #codeFor(limit: Limit | undefined): ErrorCode {
    const isQuota = limit?.kind === 'quota';
    if (limit && this.#call.organisation?.limits.includes(limit))
      return isQuota ? 'org_quota_exceeded' : 'org_rate_limited';
    if (isQuota) return 'quota_exceeded';
    return limit === this.#apiRate ? 'api_rate_limited' : 'rate_limited';
  }

  stale(): void {
    this.#call.doubtGrant();
  }

  unavailable(): void {
    this.#call.refuse('store_unavailable');
  }
}

/** Has the store confirm the key and charge the rates and the quota, in one step. */
export function limits(api: Api, { limiter, errorStyle, now, organisations }: LimitsNeeds): Stage | undefined {
  const tickets = new Tickets(api);
  if (isOpen(api.auth) && !(organisations && api.orgId) && !tickets.hasSharedRates && errorStyle !== 'tyk')
    return undefined;
  const headers = new LimitHeaders(errorStyle, now);
  const throttler = new Throttler();
  return (call) => {
    const booth = tickets.boothFor(call);
    let ticket = booth.ticketFor(call);
    if (call.organisation) ticket = tickets.within(call.organisation, ticket);
    // A loop is not charged again unless it asks to be, but a key that is new to it is still confirmed.
    if (call.loop && !call.loop.checksLimits) {
      if (!ticket || call.loop.to === 'self') return true;
      ticket = { ...ticket, limits: [] };
    }
    if (!ticket) {
      headers.passedKeyless(call.exchange);
      return true;
    }
    if (call.doubts >= GUARDED_TRIES) ticket = { preconditions: [], limits: ticket.limits, offline: 'never' };
    limiter.admit(ticket, new Admission(call, ticket, booth.sharedRate, headers, throttler));
    return false;
  };
}
