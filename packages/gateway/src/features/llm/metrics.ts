import { defineMetric, type FeatureMetrics, type FinalCost, type ModelUsage } from '@conclave/core';

const tokens = defineMetric({
  name: 'conclave_model_tokens_total',
  type: 'counter',
  help: 'Tokens that were charged, by kind: input that was not cached, cached input, and output.',
  labels: ['api', 'model', 'kind'],
});

const money = defineMetric({
  name: 'conclave_model_cost_usd_millionths_total',
  type: 'counter',
  help: 'What calls of models were charged, in millionths of a dollar.',
  labels: ['api', 'model'],
});

const firstToken = defineMetric({
  name: 'conclave_model_first_token_seconds',
  type: 'histogram',
  help: "From a request's arrival to the first token of its stream.",
  labels: ['api', 'model'],
});

export const fallbacksTried = defineMetric({
  name: 'conclave_model_fallbacks_total',
  type: 'counter',
  help: 'Requests that were sent on to a fallback, by its origin.',
  labels: ['api', 'target'],
});

export function countCall(metrics: FeatureMetrics, api: string, { usd }: FinalCost, usage: ModelUsage): void {
  const { model, inputTokens, cachedTokens, outputTokens, firstTokenMs } = usage;
  const kinds = { input: inputTokens - cachedTokens, cached: cachedTokens, output: outputTokens };
  for (const [kind, count] of Object.entries(kinds)) metrics.series(tokens, { api, model, kind }).add(count);
  metrics.series(money, { api, model }).add(usd);
  if (firstTokenMs !== undefined) metrics.series(firstToken, { api, model }).add(firstTokenMs);
}
