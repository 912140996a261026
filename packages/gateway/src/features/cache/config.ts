import { z } from 'zod';
import { endpointRules, expressionField, textsField } from '../../pipeline/index.ts';

const termFields = {
  ttlMs: z.number(),
  statuses: z.array(z.int()).readonly().default([]).describe('Empty for the usual ones'),
  bodyPattern: expressionField.optional().describe("Only what this matches of a request's body tells requests apart"),
};

const termsSchema = z.strictObject(termFields);

export const cacheSchema = z.strictObject({
  safeRequests: termsSchema.optional().describe('For every GET, HEAD and OPTIONS, before `endpoints`'),
  endpoints: endpointRules(termFields),
  byHeaders: textsField.describe('In lower case. Each combination of their values has its own entry'),
  upstreamControl: z
    .strictObject({ keepHeader: z.string(), ttlHeader: z.string() })
    .optional()
    .describe('The response headers, in lower case, with which the upstream asks to be cached and gives a lifetime'),
  ignoresHttpRules: z
    .boolean()
    .default(false)
    .describe('Any status is kept, whatever `Cache-Control` says, and no write ends an entry'),
  hitHeader: z.string().describe('Set to 1 on a response from the cache'),
});

export type CacheConfig = z.output<typeof cacheSchema>;
export type CacheTerms = z.output<typeof termsSchema>;

export const SAFE_METHODS: readonly string[] = ['GET', 'HEAD', 'OPTIONS'];
