import { type ObservedRequest, type Outcome, shownAmount } from '@conclave/core';

/** Only the record of a request that cost tokens or money, or that called a model, has these. */
export interface CostFields {
  readonly model?: string | undefined;
  readonly tokens?: number | undefined;
  /** With the cached ones. */
  readonly input_tokens?: number | undefined;
  readonly cached_tokens?: number | undefined;
  readonly output_tokens?: number | undefined;
  /** In dollars. */
  readonly cost_usd?: number | undefined;
  /** From the request's arrival. Only for a stream. */
  readonly first_token_ms?: number | undefined;
}

export const COST_FIELDS = [
  'model',
  'tokens',
  'input_tokens',
  'cached_tokens',
  'output_tokens',
  'cost_usd',
  'first_token_ms',
] as const satisfies readonly (keyof CostFields)[];

export function costFieldsOf({ attribution }: ObservedRequest, outcome: Outcome): CostFields | undefined {
  const { tokens = 0, usd = 0, usage } = attribution?.charge?.costOf(outcome) ?? {};
  if (tokens + usd === 0 && !usage) return undefined;
  return {
    model: usage?.model || undefined,
    tokens,
    input_tokens: usage?.inputTokens,
    cached_tokens: usage?.cachedTokens,
    output_tokens: usage?.outputTokens,
    cost_usd: shownAmount('usd', usd),
    first_token_ms: usage?.firstTokenMs && Math.round(usage.firstTokenMs * 1000) / 1000,
  };
}
