import type { DebugRequest, DebugResult } from '@conclave/core';
import { z } from 'zod';
import { MIB, type Route, route } from '../route.ts';

const MAX_HEADERS = 100;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]{1,256}$/;

const plainText = (max: number): z.ZodString =>
  z
    .string()
    .max(max)
    .regex(/^\P{Cc}*$/u, 'expected no control character');

const requestSchema = z.strictObject({
  method: z
    .string()
    .toUpperCase()
    .regex(/^(?!CONNECT$)[A-Z-]{1,20}$/, 'expected a method such as GET')
    .default('GET'),
  path: z.string().max(8192).startsWith('/', 'expected a path that starts with /').describe('With its query'),
  host: plainText(260).default('localhost').describe('For an API that has a domain'),
  headers: z
    .record(z.string().regex(HEADER_NAME), plainText(8192))
    .refine((headers) => Object.keys(headers).length <= MAX_HEADERS, `expected at most ${MAX_HEADERS}`)
    .default({}),
  body: z
    .string()
    .max(1024 * 1024)
    .default(''),
  timeout_seconds: z.number().min(0.1).max(20).default(20).describe('For the whole response, with its body'),
});

const text = z.string().nullable();

export const resultSchema = z.object({
  status: z.int(),
  headers: z.array(z.tuple([z.string(), z.string()])),
  body: z.string().describe('Its first 64 KiB, read as UTF-8'),
  truncated: z.boolean(),
  body_end: z
    .enum(['complete', 'cut_off', 'size_limit', 'time_limit'])
    .describe('`cut_off`: it broke off by itself. The limits are 64 KiB and `timeout_seconds`'),
  source: z.enum(['upstream', 'cache', 'gateway']).describe('Where the status and headers came from'),
  result: z.enum(['responded', 'rejected', 'failed']).describe('`responded` with any status, if there is no `code`'),
  code: text.describe('The error code, if the request was rejected or failed'),
  rule: text.describe('The rule that rejected the request, in words'),
  api: text,
  key: text.describe('The id of the native key that the request carried'),
  upstream: text.describe('The origin that the request was sent to'),
  duration_ms: z.number(),
  steps: z.array(z.object({ stage: z.string(), outcome: z.enum(['passed', 'refused', 'answered', 'not_reached']) })),
  plugins: z
    .array(
      z.object({
        name: z.string(),
        hook: z.string(),
        duration_ms: z.number(),
        result: z.enum(['passed', 'responded', 'failed', 'skipped']),
        error: text.describe('What it threw, and where'),
      }),
    )
    .describe("Each call of a plugin's hook, in order"),
});

export function debugRequestRoute(send: (request: DebugRequest) => Promise<DebugResult>): Route {
  return route({
    method: 'POST',
    path: '/tyk/v1/trial',
    operationId: 'sendTrialRequest',
    summary:
      'Send a debug request through the pipeline, and trace it; it is charged to limits and reaches the upstream',
    body: requestSchema,
    maxBodyBytes: 8 * MIB,
    response: resultSchema,
    handle: ({ body: { timeout_seconds, ...request }, author }) =>
      send({ ...request, timeoutMs: timeout_seconds * 1000, clientAddress: author.address ?? '' }),
  });
}
