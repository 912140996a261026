// Decides whether a caller may make a call, and what is reserved for it.
import { ConclaveError, MAX_AMOUNT, type Unit } from '@conclave/core';
import { BUDGET_UNITS } from '@conclave/definitions';
import { allowsModel, type Metering } from '@conclave/keys';
import { isTakerOf } from '@conclave/store';
import type { LlmSettings } from './config.ts';
import { isPriced, mostCostOf, type Price, priceOf, type Tokens, tiersOf } from './prices.ts';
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
  readonly price: Price | undefined;
}

export interface Estimate {
  /** In the order in which they are tried. */
  readonly targets: readonly Target[];
  /** The most of the reply that is to be sent, where the request has none. */
  readonly addedMaxTokens: number | undefined;
  /** The reply has a bound, so `tokens` is a bound too. */
  readonly isBounded: boolean;
  readonly tokens: Tokens;
  /** The part of the estimate that comes from `unknown_cost`. */
  readonly stated: { readonly tokens: number; readonly usd: number };
  mostUsdAt(target: Target): number;
}

export interface Situation {
  readonly settings: LlmSettings;
  readonly provider: Provider;
  readonly endpoint: Endpoint | undefined;
  /** The caller's. */
  readonly metering: Metering | undefined;
  /** Those that can reject a call, with the credit that extends them. */
  readonly budgets: Metering['limits'];
}

export const hasReply = ({ endpoint }: Situation): boolean => Boolean(endpoint?.maxFields.length);

export const hasBudget = ({ budgets }: Situation, unit: Unit): boolean =>
  budgets.some((each) => each.kind === 'budget' && each.unit === unit);

/** One model cannot stand in for another's embeddings, unless the operator has paired the two. */
function targetsOf({ model: asked }: ModelRequest, situation: Situation): [Target, ...Target[]] {
  const { settings, endpoint } = situation;
  if (asked === undefined) return [{ fallback: undefined, model: undefined, price: undefined }];
  const model = settings.aliases.get(asked) ?? asked;
  const targetOf = (name: string, fallback?: Target['fallback']): Target => ({
    fallback,
    model: name,
    price: priceOf(settings.prices, name),
  });
  const others = (endpoint ? settings.fallbacks : []).flatMap((fallback) => {
    const { model: given = model } = fallback;
    const name = typeof given === 'object' ? (given.get(asked) ?? given.get(model)) : given;
    return name && (hasReply(situation) || name === model || typeof given === 'object') ? targetOf(name, fallback) : [];
  });
  return [targetOf(model), ...others];
}

export function mayUseModel(metering: Metering | undefined, { aliases }: LlmSettings, name: string): boolean {
  return !metering || allowsModel(metering, [name, aliases.get(name) ?? name]);
}

function requireAllowed({ model, namesOtherModels }: ModelRequest, { metering, settings, endpoint }: Situation): void {
  if (!metering?.modelLists.length || (endpoint?.isFree && model === undefined)) return;
  if (model === undefined)
    throw new ConclaveError('model_forbidden', 'the request names no model that the gateway can read');
  if (namesOtherModels) throw new ConclaveError('model_forbidden', 'the field models is not allowed');
  if (!mayUseModel(metering, settings, model)) throw new ConclaveError('model_forbidden', model);
}

function requireKnownCost({ prompt, service }: ModelRequest, situation: Situation, { model, price }: Target): void {
  const { settings, endpoint } = situation;
  const { tokens, usd } = settings.unknown_cost ?? {};
  const hasPrice = isPriced(price, service, hasReply(situation));
  if (endpoint && !hasPrice && hasBudget(situation, 'usd'))
    throw new ConclaveError('model_not_priced', price && service ? `${model} with the service ${service}` : model);
  const isStated = { tokens: tokens !== undefined, usd: usd !== undefined || (tokens !== undefined && hasPrice) };
  const lacking = BUDGET_UNITS.find((unit) => hasBudget(situation, unit) && !isStated[unit]);
  if (lacking && prompt.unknown.length > 0)
    throw new ConclaveError(
      'cost_unknown',
      `it has ${prompt.unknown[0]}, for which the API states no cost in ${lacking}`,
    );
}

function usualMaxTokens({ budgets }: Situation, { price }: Target): number | undefined {
  const perMillion = Math.max(1, price?.output ?? 0);
  const fitting = budgets.flatMap((budget) => {
    if (budget.kind !== 'budget') return [];
    const credit = budgets.find((each) => each.kind === 'credit' && isTakerOf(each, budget));
    const max = budget.max + (credit?.max ?? 0);
    return (budget.unit === 'usd' ? (max / perMillion) * 1e6 : max) / REPLIES_IN_A_BUDGET;
  });
  return fitting.length > 0
    ? Math.max(LEAST_MAX_TOKENS, Math.floor(Math.min(USUAL_MAX_TOKENS, ...fitting)))
    : undefined;
}

/** Throws where the caller may not use the model, or where a budget of theirs could not be kept. */
export function estimateOf(request: ModelRequest, situation: Situation): Estimate {
  const { settings, provider, endpoint } = situation;
  const { prompt, maxTokens, service } = request;
  const [first, ...others] = targetsOf(request, situation);
  requireAllowed(request, situation);
  if (!endpoint?.isFree) requireKnownCost(request, situation, first);
  const canPay = ({ price }: Target): boolean =>
    !hasBudget(situation, 'usd') || isPriced(price, service, hasReply(situation));

  const needsMost = hasReply(situation) && maxTokens === undefined;
  const addedMaxTokens = needsMost ? (settings.default_max_tokens ?? usualMaxTokens(situation, first)) : undefined;
  const bound = needsMost ? addedMaxTokens : (maxTokens ?? 0);
  const output = Math.min(MAX_AMOUNT, (bound ?? USUAL_MAX_TOKENS) * request.replies);
  const extra = endpoint ? settings.extra_prompt_tokens + (request.hasTools ? provider.toolTokens : 0) : 0;
  const known = extra + (settings.prompt_estimate === 'bytes' ? prompt.bytes : prompt.tokens);
  const { tokens: each = 0, usd: eachUsd } = settings.unknown_cost ?? {};
  const unknown = Math.min(MAX_AMOUNT, each * prompt.unknown.length);

  function mostUsd({ price }: Target, text: Tokens): number {
    // Left to itself, a provider serves a call under whichever service the account has.
    const tiers = price && (service ?? 'auto') === 'auto' ? [price, ...price.tiers] : tiersOf(price, service);
    const longest = prompt.unknown.length > 0 ? Infinity : extra + prompt.bytes;
    const priced = eachUsd === undefined ? { ...text, input: text.input + unknown } : text;
    const cost = mostCostOf(tiers, priced, longest, provider.cachesUnasked || request.asksToCache);
    return Math.min(MAX_AMOUNT, cost + (eachUsd ?? 0) * prompt.unknown.length);
  }

  return {
    targets: [first, ...others.filter(canPay)],
    addedMaxTokens,
    isBounded: bound !== undefined,
    tokens: { input: known + unknown, output },
    stated: { tokens: unknown, usd: mostUsd(first, { input: 0, output: 0 }) },
    mostUsdAt: (target) => mostUsd(target, { input: known, output }),
  };
}
