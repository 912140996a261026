import {
  addCosts,
  type Cost,
  defineMetric,
  type FeatureMetrics,
  type FinalCost,
  NO_COST,
  type Outcome,
  reportedAmount,
  UNITS,
} from '@conclave/core';
import { type Api, type RequestCost, variantsOf } from '@conclave/definitions';
import type { OpenReservation } from '@conclave/limits';
import type { Limit } from '@conclave/store';
import { rawValuesIn } from '../../http/text.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { payerOf, type Quote, quotes } from '../../pipeline/quote.ts';
import { type Accounting, usageNamesOf } from './accounting.ts';

const overruns = defineMetric({
  name: 'conclave_cost_overruns_total',
  type: 'counter',
  help: 'Requests that cost more than was reserved. They are charged in full.',
  labels: ['api', 'unit'],
});

const unreported = defineMetric({
  name: 'conclave_cost_unreported_total',
  type: 'counter',
  help: 'Requests whose upstream did not report their cost, so that the reservation or an estimate was charged.',
  labels: ['api'],
});

export interface ChargeDeps {
  readonly accounting: Accounting;
  readonly metrics: FeatureMetrics;
  /** For one API. See `reservesQuota`. */
  readonly reservesQuota?: boolean;
}

/** One route's generous reservations must not make the API's other routes say that the quota is used up. */
export const reservesQuota = (api: Api): boolean =>
  variantsOf(api).some(({ limits }) => limits.cost?.header?.unit === 'requests');

const USUAL: RequestCost = { most: { ...NO_COST, requests: 1 }, refunded: [] };

/** A redirected request is on the invoice once, under the first API that knew its caller. */
export const isCountedAlready = ({ redirect, caller }: RequestContext): boolean =>
  redirect !== undefined && (redirect.to === 'self' || caller.earlierGrant !== undefined);

/** What one request costs, where that is more than a fixed number of requests. */
export class Charge {
  readonly most: Cost;
  readonly advice: string | undefined;
  readonly #ctx: RequestContext;
  readonly #terms: RequestCost;
  readonly #quote: Quote | undefined;
  readonly #deps: ChargeDeps;
  /** From the response's header. Null for a response whose header is missing or unreadable. */
  #reported: number | null | undefined;
  #final: FinalCost | undefined;

  constructor(ctx: RequestContext, terms: RequestCost = USUAL, quote: Quote | undefined, deps: ChargeDeps) {
    this.#ctx = ctx;
    this.#terms = terms;
    this.#quote = quote;
    this.#deps = deps;
    this.most = addCosts(terms.most, quote?.most ?? NO_COST);
    this.advice = quote?.advice;
  }

  /** Some of what it takes from a quota may come back. */
  get isQuotaOpen(): boolean {
    return this.#deps.reservesQuota === true || this.#terms.refunded.length > 0;
  }

  /** A budget or a credit matters only to a request that can cost something in its unit. */
  concerns({ unit }: Limit): boolean {
    return unit !== undefined && unit !== 'requests' && (this.#quote !== undefined || this.most[unit] > 0);
  }

  /** Call when the request is admitted. It is charged however it ends. */
  begin(limits: readonly Limit[], reservation: OpenReservation | undefined): void {
    const { exchange, request } = this.#ctx;
    const { header } = this.#terms;
    if (this.#quote) quotes.set(this.#ctx, undefined);
    if (this.#quote || !request.charge) request.charge = this;
    this.#deps.accounting.usage.begin(this.most);
    if (header) {
      exchange.onResponse((head) => {
        const [value = '', ...others] = rawValuesIn(head.rawHeaders(), header.name);
        if (head.fromUpstream) this.#reported = others.length > 0 ? null : (reportedAmount(header.unit, value) ?? null);
      });
    }
    exchange.onEnd((outcome) => this.#end(outcome, limits, reservation));
  }

  costOf(outcome: Outcome): FinalCost {
    if (this.#final) return this.#final;
    const own = this.#isRefunded(outcome) ? undefined : this.#ownCostOf(outcome);
    const quoted = this.#quote?.costOf(outcome);
    const isEstimated = own?.isEstimated || quoted?.isEstimated;
    this.#final = { ...quoted, ...addCosts(own ?? NO_COST, quoted ?? NO_COST), isEstimated };
    return this.#final;
  }

  /** A client cannot get a refund by leaving. */
  #isRefunded({ status, error }: Outcome): boolean {
    const { refunded } = this.#terms;
    return (
      error !== 'client_closed' &&
      (refunded.includes(`${status}`) || refunded.includes(`${Math.floor(status / 100)}xx`))
    );
  }

  #ownCostOf({ error, upstream }: Outcome): FinalCost {
    const { most, header } = this.#terms;
    if (!header) return most;
    const mayHaveWorked = this.#reported === null || (error === 'client_closed' && upstream !== undefined);
    if (typeof this.#reported !== 'number' && mayHaveWorked) return { ...most, isEstimated: true };
    return { ...most, [header.unit]: this.#reported ?? USUAL.most[header.unit] };
  }

  #end(outcome: Outcome, limits: readonly Limit[], reservation: OpenReservation | undefined): void {
    const { api } = this.#ctx;
    const { accounting, metrics } = this.#deps;
    const grant = payerOf(this.#ctx);
    const { requests, tokens, usd, usage, isEstimated, isUnpriced } = this.costOf(outcome);
    const cost = { requests, tokens, usd };
    const names = usageNamesOf(grant, api, tokens + usd > 0 ? usage?.model : '');
    // Rates protect the upstream, which a failed request has loaded too.
    const rateCost = this.#isRefunded(outcome)
      ? Math.min(this.#ownCostOf(outcome).requests, this.most.requests)
      : requests;
    reservation?.settle(cost, rateCost, (balances) => grant && accounting.review({ grant, names, limits, balances }));
    accounting.usage.end(this.most, names, {
      ...cost,
      requests: isCountedAlready(this.#ctx) ? 0 : requests,
      input_tokens: usage?.inputTokens,
      cached_tokens: usage?.cachedTokens,
      output_tokens: usage?.outputTokens,
      estimated_requests: Number(isEstimated === true),
      unpriced_requests: Number(isUnpriced === true),
    });
    if (isEstimated) metrics.series(unreported, { api: api.id }).add(1);
    for (const unit of reservation ? UNITS : []) {
      const isLimited = limits.some((limit) => limit.kind !== 'in_flight' && (limit.unit ?? 'requests') === unit);
      if (isLimited && cost[unit] > this.most[unit]) metrics.series(overruns, { api: api.id, unit }).add(1);
    }
  }
}
