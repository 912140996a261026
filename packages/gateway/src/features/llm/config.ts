// `llm`, as our format writes it.
import { modelNameField } from '@conclave/definitions';
import { z } from 'zod';
import { amountField, headerValueField, urlField } from '../../pipeline/index.ts';
import { priceOf } from './prices.ts';

const MAX_MODELS = 10_000;
const MAX_FALLBACKS = 8;

const usd = amountField('usd');
const tokens = z.int().min(1).max(1e9);

const priceFields = {
  input: usd.describe('Dollars for a million tokens of the prompt'),
  output: usd.optional().describe('For a million tokens of the reply. Only a model for embeddings needs none'),
  cached_input: usd.optional().describe("For those that are read from the provider's cache; `input` by default"),
  cache_write: usd.optional().describe('For those that are written to it; `input` by default'),
  cache_write_1h: usd.optional().describe('For those that Anthropic caches for an hour; `cache_write` by default'),
};

const tierField = z
  .strictObject({
    above: tokens.optional().describe('It prices the whole request, if the prompt has more tokens than this'),
    service: z
      .string()
      .min(1)
      .max(64)
      .optional()
      .describe("And only if this is the request's `service_tier` or `speed`"),
    ...priceFields,
  })
  .refine(({ above, service }) => above ?? service, 'needs above or service');

const priceField = z
  .strictObject({
    ...priceFields,
    tiers: z.array(tierField).max(16).default([]).describe('Other prices for some requests'),
  })
  .superRefine(({ tiers, ...base }, context) => {
    // A tier would otherwise price cached tokens as if they were not.
    for (const [at, tier] of tiers.entries())
      for (const name of Object.keys(base).filter((each) => !(each in tier)))
        context.addIssue({
          code: 'custom',
          path: ['tiers', at, name],
          message: 'is required, since the base price has it',
        });
  });

const byModel = <Value extends z.ZodType>(value: Value) =>
  z
    .record(modelNameField, value)
    .refine((all) => Object.keys(all).length <= MAX_MODELS, `has more than ${MAX_MODELS} models`)
    .transform((all): ReadonlyMap<string, z.output<Value>> => new Map(Object.entries(all)));

const keyField = z
  .string()
  .trim()
  .min(1)
  .max(8192)
  .refine((key) => !/^bearer /i.test(key), 'needs no Bearer before it')
  // biome-ignore lint/suspicious/noTemplateCurlyInString: a variable of our format.
  .refine((key) => !/^\$\w+$/.test(key), 'is sent as it is written; a variable is ${env.NAME} or ${secrets.NAME}')
  .pipe(headerValueField);

const fallbackField = z.strictObject({
  url: urlField.describe("It speaks the same protocol. Its path goes before the request's, as that of `upstream` does"),
  api_key: keyField.optional().describe('Its own key. It never gets that of another target'),
  model: z
    .union([modelNameField, byModel(modelNameField)])
    .optional()
    .describe("The model to ask it for, or one for each model that it stands in for; the request's by default"),
});

export const llmSchema = z
  .strictObject({
    api_key: keyField.optional().describe("The provider's key, best as a secret. Clients never see it"),
    aliases: byModel(modelNameField).prefault({}).describe('Names that stand for models'),
    prices: byModel(priceField).prefault({}).describe('By model. `gpt-4o*` prices every name that starts so'),
    default_max_tokens: tokens.optional().describe('Sent where a request sets no most for its reply'),
    max_tokens_field: z
      .enum(['max_completion_tokens', 'max_tokens'])
      .default('max_completion_tokens')
      .describe('Where a chat completion gets it. Some servers know only `max_tokens`'),
    prompt_estimate: z
      .enum(['text', 'bytes'])
      .default('text')
      .describe('`bytes` reserves a token for each byte, which no text exceeds; `text` about half as much'),
    extra_prompt_tokens: z
      .int()
      .min(0)
      .max(1e9)
      .default(16)
      .describe('What the server adds to each prompt; 16 by default'),
    unknown_cost: z
      .strictObject({
        tokens: amountField('tokens').optional().describe('For budgets in tokens'),
        usd: usd.optional().describe('For budgets in money; by default the price of `tokens`'),
      })
      .refine((cost) => Object.keys(cost).length > 0, 'needs tokens or usd')
      .optional()
      .describe(
        'Reserved for each thing that cannot be estimated, such as an image. Without it, a budget rejects such a request',
      ),
    unreported: z
      .enum(['reservation', 'estimate'])
      .default('reservation')
      .describe('What is charged where no usage comes, as when a client leaves; the reservation by default'),
    fallbacks: z
      .array(fallbackField)
      .max(MAX_FALLBACKS)
      .default([])
      .describe('Tried in order after a 429, a 5xx or no response'),
  })
  .describe('With `protocol`: the key, names and prices of a provider of models')
  .transform((config, context) => {
    const fail = (path: PropertyKey[], message: string): void => context.addIssue({ code: 'custom', path, message });
    const { aliases, prices, fallbacks } = config;
    for (const [name, model] of aliases) {
      if (aliases.has(model)) fail(['aliases', name], 'must name a model, and not an alias');
      if (prices.has(name)) fail(['prices', name], `is an alias; price the model ${model}`);
    }
    for (const name of prices.keys())
      if (name.slice(0, -1).includes('*')) fail(['prices', name], 'may have a * only at its end');
    for (const [at, { model }] of fallbacks.entries()) {
      const models = typeof model === 'string' ? [model] : [...(model?.values() ?? [])];
      const unpriced = prices.size > 0 && models.find((name) => !priceOf(prices, name));
      if (unpriced) fail(['fallbacks', at, 'model'], `names ${unpriced}, which is not in prices`);
    }
    return config;
  });

export type LlmSettings = z.output<typeof llmSchema>;

export const USUAL_LLM = llmSchema.parse({});
