import {
  type BodyFilter,
  type Cost,
  type FeatureMetrics,
  type FinalCost,
  type InterceptedHead,
  NO_COST,
  type Outcome,
} from '@conclave/core';
import { quoted } from '../../json-edit/tree.ts';
import type { Fallbacks } from '../../pipeline/fallbacks.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { locator } from '../../pipeline/locate.ts';
import type { Quote } from '../../pipeline/quote.ts';
import { changeFields } from './body.ts';
import { type Estimate, hasReply, type Situation, type Target } from './estimate.ts';
import { countCall, fallbacksTried } from './metrics.ts';
import { setProviderKey } from './provider-key.ts';
import { Reply } from './reply.ts';
import type { ModelRequest } from './request.ts';
import { usedBy } from './used.ts';

/** One call of a model, from its estimate to its cost. */
export class ModelCall implements Quote, Fallbacks {
  readonly most: Cost;
  readonly advice: string | undefined;
  readonly #ctx: RequestContext;
  readonly #request: ModelRequest;
  readonly #situation: Situation;
  readonly #estimate: Estimate;
  readonly #metrics: FeatureMetrics;
  #tried = 0;
  #reply: Reply | null | undefined;

  constructor(
    ctx: RequestContext,
    request: ModelRequest,
    situation: Situation,
    estimate: Estimate,
    metrics: FeatureMetrics,
  ) {
    this.#ctx = ctx;
    this.#request = request;
    this.#situation = situation;
    this.#estimate = estimate;
    this.#metrics = metrics;
    const { tokens, targets, mostUsdAt } = estimate;
    this.most = { requests: 0, tokens: tokens.input + tokens.output, usd: Math.max(...targets.map(mostUsdAt)) };
    this.advice = hasReply(situation) ? `a lower ${this.#maxField} needs less` : undefined;
  }

  get hasNext(): boolean {
    return this.#tried + 1 < this.#estimate.targets.length;
  }

  /** The key that the present target gets. */
  get key(): string | undefined {
    return (this.#target.fallback ?? this.#situation.settings).api_key;
  }

  get #target(): Target {
    return this.#estimate.targets[this.#tried] as Target;
  }

  get #maxField(): string {
    const { endpoint, settings } = this.#situation;
    const [first = '', ...others] = endpoint?.maxFields ?? [];
    return others.includes(settings.max_tokens_field) ? settings.max_tokens_field : first;
  }

  /** A body that needs no change goes on as it came. */
  prepare(): Promise<undefined> | undefined {
    const { model: asked, usageOptions } = this.#request;
    const { addedMaxTokens } = this.#estimate;
    const { model } = this.#target;
    const changes = new Map<string, string>();
    if (model && model !== asked) changes.set('model', quoted(model));
    if (addedMaxTokens) changes.set(this.#maxField, String(addedMaxTokens));
    if (usageOptions) changes.set('stream_options', usageOptions);
    return changes.size > 0 ? changeFields(this.#ctx, changes) : undefined;
  }

  async next(): ReturnType<Fallbacks['next']> {
    const { exchange, api, paths, target: rewritten } = this.#ctx;
    const before = this.#target.model;
    this.#tried++;
    const { fallback, model = '' } = this.#target;
    const { url, api_key: key } = fallback as NonNullable<typeof fallback>;
    this.#metrics.series(fallbacksTried, { api: api.id, target: url.origin }).add(1);
    setProviderKey(exchange, this.#situation.provider, key);
    if (model !== before) await changeFields(this.#ctx, new Map([['model', quoted(model)]]));
    const path = rewritten?.path ?? (api.upstream.stripListenPath ? paths.sent.rest : paths.sent.whole);
    return { origin: url.origin, path: locator(url, false)(path, rewritten?.query ?? exchange.query) };
  }

  /** Sees every response of a target. Gives a filter for one that is a success. */
  read(head: InterceptedHead): BodyFilter | undefined {
    const { provider, endpoint } = this.#situation;
    // A GET may show the usage of an earlier call.
    const isCall = head.status < 300 && this.#ctx.method !== 'GET';
    const options = { provider, endpoint, key: this.key, hidesUsage: this.#request.usageOptions !== undefined };
    this.#reply = head.status < 300 ? new Reply(options) : null;
    return isCall ? this.#reply?.filterFor(head) : undefined;
  }

  costOf(outcome: Outcome): FinalCost {
    const [situation, estimate, target, reply] = [this.#situation, this.#estimate, this.#target, this.#reply];
    const used = usedBy({ situation, estimate, target, reply, service: this.#request.service }, outcome);
    const { tokens = { input: 0, output: 0 }, usd = 0, isEstimated, isUnpriced } = used ?? {};
    const usage = {
      model: target.model ?? '',
      inputTokens: tokens.input,
      cachedTokens: tokens.cached ?? 0,
      outputTokens: tokens.output,
      firstTokenMs: reply?.firstTokenAt && reply.firstTokenAt - (outcome.endedAt - outcome.totalMs),
    };
    const cost = { ...NO_COST, tokens: tokens.input + tokens.output, usd, usage, isEstimated, isUnpriced };
    // A name that neither the provider nor the operator knows must not become a label.
    const model = reply || target.price ? usage.model : '';
    if (used) countCall(this.#metrics, this.#ctx.api.id, cost, { ...usage, model });
    return cost;
  }
}
