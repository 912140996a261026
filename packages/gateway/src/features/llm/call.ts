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
import type { Estimate, Situation, Target } from './estimate.ts';
import { countCall, fallbacksTried } from './metrics.ts';
import { costOf, type Tokens } from './prices.ts';
import { setProviderKey } from './provider-key.ts';
import { Reply } from './reply.ts';
import type { ModelRequest } from './request.ts';

interface Used {
  readonly tokens: Tokens;
  readonly usd: number;
  readonly isEstimated: boolean;
}

const NOTHING: Used = { tokens: { input: 0, output: 0 }, usd: 0, isEstimated: false };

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
  #hasHead = false;
  #reply: Reply | undefined;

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
    this.most = estimate.most;
    this.advice = estimate.tokens.output > 0 ? `a lower ${this.#maxField} needs less` : undefined;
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
    this.#hasHead = true;
    if (head.status >= 300) return undefined;
    this.#reply = new Reply(provider, endpoint?.replyText, this.#request.usageOptions !== undefined);
    return this.#reply.filterFor(head);
  }

  costOf(outcome: Outcome): FinalCost {
    const used = this.#usedBy(outcome);
    const { tokens, usd, isEstimated } = used;
    const firstTokenAt = this.#reply?.firstTokenAt;
    const usage = {
      model: this.#target.model ?? '',
      inputTokens: tokens.input,
      cachedTokens: tokens.cached ?? 0,
      outputTokens: tokens.output,
      firstTokenMs: firstTokenAt && firstTokenAt - (outcome.endedAt - outcome.totalMs),
    };
    const cost = { ...NO_COST, tokens: tokens.input + tokens.output, usd, usage, isEstimated };
    // A name that neither the provider nor the operator knows must not become a label.
    const model = this.#reply || this.#target.tiers.length > 0 ? usage.model : '';
    if (used !== NOTHING) countCall(this.#metrics, this.#ctx.api.id, cost, { ...usage, model });
    return cost;
  }

  #usedBy({ upstream, error }: Outcome): Used {
    const reply = this.#reply;
    const { tiers } = this.#target;
    const { tokens: most, isBounded } = this.#estimate;
    const { settings, endpoint } = this.#situation;
    const hasLeft = error === 'client_closed';
    // The cache, a mock, an error of the provider's, or no response at all.
    if (upstream === undefined || (!reply && (this.#hasHead || !hasLeft))) return NOTHING;
    const reported = reply?.tokens;
    const priced = (tokens: Tokens, isEstimated: boolean): Used => ({
      tokens,
      isEstimated,
      usd: tiers.length > 0 || endpoint ? costOf(tiers, tokens) : this.most.usd,
    });
    if (reported && reply.isFinal) return priced(reported, false);
    if (!endpoint)
      return this.most.tokens + this.most.usd > 0 ? { tokens: most, usd: this.most.usd, isEstimated: true } : NOTHING;
    const hasFailed = reply?.hasFailed || (error !== undefined && !hasLeft && error !== 'stream_idle');
    const isGuessed = settings.unreported === 'estimate' || !isBounded || hasFailed;
    if (!isGuessed && !reported) return { tokens: most, usd: this.most.usd, isEstimated: true };
    const guess = Math.max(
      reported?.output ?? 0,
      Math.min(isBounded ? most.output : Infinity, Math.ceil(reply?.guessedTokens ?? 0)),
    );
    return priced({ ...(reported ?? most), output: isGuessed ? guess : most.output }, true);
  }
}
