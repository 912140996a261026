// Decides whether a caller may make a call, and what is reserved for it.
import { ConclaveError, type Cost, MAX_AMOUNT } from '@conclave/core';
import { allowsModel, type Metering } from '@conclave/keys';
import type { LlmSettings } from './config.ts';
import { mostCostOf, priceOf, type Tier, type Tokens, tiersOf } from './prices.ts';
import type { Endpoint, Provider } from './providers.ts';
import type { ModelRequest } from './request.ts';

const USUAL_MAX_TOKENS = 4096;
/** OpenAI accepts no less. */
const LEAST_MAX_TOKENS = 16;
/** The usual most is lowered until a budget holds this many replies. */
const REPLIES_IN_A_BUDGET = 4;

export interface Target {
  /** Undefined for the API's own upstream. */
  readonly fallback: LlmSettings['fallbacks'][number] | undefined;
  readonly model: string | undefined;
  /** Empty where the model has no price. */
  readonly tiers: readonly Tier[];
}

export interface Estimate {
  /** In the order in which they are tried. */
  readonly targets: readonly Target[];
  /** The most of the reply that is to be sent, where the request has none. */
  readonly addedMaxTokens: number | undefined;
  /** The reply has a bound, so `tokens` and `most` are bounds too. */
  readonly isBounded: boolean;
  readonly tokens: Tokens;
  readonly most: Cost;
}

export interface Situation {
  readonly settings: LlmSettings;
  readonly provider: Provider;
  readonly endpoint: Endpoint | undefined;
  /** The caller's. */
  readonly metering: Metering | undefined;
  readonly budgets: Metering['limits'];
}

/** One model cannot stand in for another's embeddings, unless the operator has paired the two. */
function targetsOf({ model: asked, service }: ModelRequest, { settings, endpoint }: Situation): Target[] {
  const model = asked && (settings.aliases.get(asked) ?? asked);
  const hasReply = Boolean(endpoint?.maxFields.length);
  const targetOf = (name: string | undefined, fallback?: Target['fallback']): Target => ({
    fallback,
    model: name,
    tiers: tiersOf(name === undefined ? undefined : priceOf(settings.prices, name), service, hasReply),
  });
  const others = (endpoint && asked && model ? settings.fallbacks : []).flatMap((fallback) => {
    const { model: given = model } = fallback;
    const name = typeof given === 'object' ? (given.get(asked as string) ?? given.get(model as string)) : given;
    return name && (hasReply || name === model || typeof given === 'object') ? targetOf(name, fallback) : [];
  });
  return [targetOf(model), ...others];
}

export function mayUseModel(metering: Metering | undefined, { aliases }: LlmSettings, name: string): boolean {
  return !metering || allowsModel(metering, [name, aliases.get(name) ?? name]);
}

function requireAllowed({ model }: ModelRequest, { metering, settings }: Situation): void {
  if (model === undefined ? metering?.modelLists.length : !mayUseModel(metering, settings, model))
    throw new ConclaveError('model_forbidden', model ?? 'the request names no model that the gateway can read');
}

function usualMaxTokens({ budgets }: Situation, [{ tiers = [] } = {}]: readonly Partial<Target>[]): number {
  const perMillion = Math.max(1, ...tiers.map(({ output = 0 }) => output));
  const fitting = budgets.map(
    ({ unit, max }) => (unit === 'usd' ? (max / perMillion) * 1e6 : max) / REPLIES_IN_A_BUDGET,
  );
  return Math.max(LEAST_MAX_TOKENS, Math.floor(Math.min(USUAL_MAX_TOKENS, ...fitting)));
}

/** Throws where the caller may not use the model, or where a budget of theirs could not be kept. */
export function estimateOf(request: ModelRequest, situation: Situation): Estimate {
  const { settings, provider, endpoint, budgets } = situation;
  const { prompt, maxTokens } = request;
  requireAllowed(request, situation);
  const [first, ...others] = targetsOf(request, situation) as [Target, ...Target[]];
  const counts = (unit: string): boolean => !endpoint?.isFree && budgets.some((budget) => budget.unit === unit);
  const stated = (prompt.unknown && settings.unknown_cost) || {};
  const isPriced = ({ tiers }: Target): boolean => tiers.length > 0;
  const canPrice = stated.usd !== undefined || (stated.tokens !== undefined && isPriced(first));
  if (counts('usd') && endpoint && !isPriced(first))
    throw new ConclaveError(
      'model_not_priced',
      [first.model, request.service].filter(Boolean).join(' with the service '),
    );
  if (prompt.unknown && ((counts('tokens') && stated.tokens === undefined) || (counts('usd') && !canPrice)))
    throw new ConclaveError('cost_unknown', `it has ${prompt.unknown}`);

  const targets = [first, ...others.filter((target) => !counts('usd') || isPriced(target))];
  const hasReply = Boolean(endpoint?.maxFields.length);
  const usual = budgets.length > 0 ? usualMaxTokens(situation, targets) : undefined;
  const addedMaxTokens = hasReply && maxTokens === undefined ? (settings.default_max_tokens ?? usual) : undefined;
  const bound = hasReply ? (maxTokens ?? addedMaxTokens) : 0;
  const output = Math.min(MAX_AMOUNT, (bound ?? USUAL_MAX_TOKENS) * request.replies);
  const extra = endpoint ? settings.extra_prompt_tokens + (request.hasTools ? provider.toolTokens : 0) : 0;
  const known = extra + (settings.prompt_estimate === 'bytes' ? prompt.bytes : prompt.tokens);
  const input = known + (stated.tokens ?? 0);
  const priced = { input: stated.usd === undefined ? input : known, output };
  const longest = prompt.unknown ? Infinity : extra + prompt.bytes;
  const mayWrite = provider.cachesUnasked || request.asksToCache;
  const usd = Math.max(...targets.map(({ tiers }) => mostCostOf(tiers, priced, longest, mayWrite))) + (stated.usd ?? 0);
  const most = { requests: 0, tokens: input + output, usd };
  return { targets, addedMaxTokens, isBounded: bound !== undefined, tokens: { input, output }, most };
}
