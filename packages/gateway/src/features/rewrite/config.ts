import { z } from 'zod';
import { endpointRules, expressionField, templateField } from '../../pipeline/index.ts';

const destination = z.strictObject({
  url: templateField.describe('A path under the target, a URL, or an internal redirect'),
  // Not options in the URL's query, where a client's own query could set them.
  redirect: z
    .strictObject({
      method: templateField.default([]),
      limit: z.int().optional(),
      checksLimits: z.boolean().default(false),
    })
    .prefault({}),
});

const condition = z.strictObject({
  on: z.enum(['header', 'query', 'segment', 'meta', 'context', 'body']),
  name: z.string(),
  pattern: expressionField,
  reverse: z.boolean().default(false).describe('It holds for a value that is there and does not match'),
});

const trigger = z.strictObject({ needs: z.enum(['any', 'all']), conditions: z.array(condition), to: destination });

export const rewriteSchema = z.strictObject({
  rules: endpointRules({
    pattern: expressionField.describe(
      'Sees the path and the query. Where it does not match, the request is left alone',
    ),
    to: destination,
    triggers: z.array(trigger).default([]).describe('The first that fires gives the destination instead'),
  }),
  stripsAfterwards: z
    .boolean()
    .default(false)
    .describe('Patterns see the listen path, which is stripped from the result'),
  redirectScheme: z
    .string()
    .regex(/^[a-z]+$/)
    .optional()
    .describe('A URL with this scheme is an internal redirect'),
});

export type RewriteConfig = z.output<typeof rewriteSchema>;
export type Rewrite = RewriteConfig['rules'][number];
export type RewriteDestination = z.output<typeof destination>;
export type Trigger = z.output<typeof trigger>;
export type Condition = z.output<typeof condition>;
