import { spanField } from '@conclave/definitions';
import { z } from 'zod';
import { expressionField, headerNameField, methodNameField } from '../../pipeline/index.ts';
import { type CacheConfig, DEFAULT_COLLAPSE_MS, MAX_TTL_MS, NEVER_KEPT } from './config.ts';

const MAX_COLLAPSE_MS = 60_000;

const lifetimeField = spanField.refine((ms) => ms <= MAX_TTL_MS, 'is longer than 30d');
const collapseField = spanField.refine((ms) => ms > 0 && ms <= MAX_COLLAPSE_MS, 'expected a duration from 1ms to 1m');
export const statusField = z
  .int()
  .min(200)
  .max(599)
  .refine((status) => !NEVER_KEPT.includes(status), 'is a status that cannot be cached');

export const varyField = headerNameField.refine(
  (name) => name !== '*',
  'is no header; name each one, or use per_caller',
);
/** A value of 1 in one of these would change how a response is framed, read or cached. */
const MEANINGFUL =
  /^(?:content-.*|transfer-encoding|connection|keep-alive|upgrade|te|trailer|age|date|etag|expires|last-modified|location|set-cookie|vary|cache-(?:control|status))$/i;
const hitHeaderField = headerNameField.refine(
  (name) => !MEANINGFUL.test(name),
  'has a meaning in HTTP; use a name of your own, such as x-cache-hit',
);

const longForm = z.strictObject({
  ttl: lifetimeField.optional().describe('The lifetime of a response that states none.'),
  max_ttl: lifetimeField.optional().describe('The longest lifetime that a response can state.'),
  force_ttl: lifetimeField
    .optional()
    .describe('The lifetime of every response that is not private, whatever its headers say.'),
  stale_while_revalidate: lifetimeField
    .optional()
    .describe('How long an expired response is served while it is refreshed, unless the response says.'),
  stale_if_error: lifetimeField
    .optional()
    .describe('How long an expired response is served while the upstream fails, unless the response says.'),
  statuses: z
    .union([z.literal('all'), z.array(statusField).min(1).max(400)])
    .optional()
    .describe('The only statuses to cache, or all; by default the usual ones, and any other that states a lifetime.'),
  methods: z
    .array(methodNameField)
    .max(16)
    .optional()
    .describe('The methods to cache, GET by default, which covers HEAD; with an empty list, writes only invalidate.'),
  body_pattern: expressionField
    .optional()
    .describe("A regular expression whose first match stands for a request's whole body in the cache key."),
  vary: z
    .array(varyField)
    .max(1024)
    .optional()
    .describe("Request headers whose values each have their own response, beside those in the response's Vary."),
  per_caller: z
    .boolean()
    .optional()
    .describe('Shares nothing between callers, not even a public response, and tells anonymous ones apart by address.'),
  ignore_client: z.boolean().optional().describe("Ignores a request's Cache-Control and Pragma headers."),
  invalidate: z.boolean().optional().describe('Whether a write ends the entries of its path; true by default.'),
  collapse: z
    .union([z.boolean(), collapseField])
    .optional()
    .describe('How long a miss waits for the response to a like request, 5s by default, or false.'),
  upstream_control: z
    .strictObject({
      keep_header: headerNameField.describe('The response header that has a response cached whatever its status.'),
      ttl_header: headerNameField.describe('The response header that gives the lifetime in seconds.'),
    })
    .optional()
    .describe('Headers with which the upstream overrides its Cache-Control and the settings here.'),
  cache_status: z.boolean().optional().describe('Whether responses carry a Cache-Status header; true by default.'),
  hit_header: hitHeaderField.optional().describe('A header to set to 1 on a response from the cache.'),
});

type LongForm = z.output<typeof longForm>;
export type WrittenCache = boolean | z.input<typeof longForm>;

/** Each field that contradicts another or can have no effect, with the reason. */
function* faultsOf(fields: LongForm): Generator<[field: string, message: string]> {
  const { ttl, max_ttl, force_ttl, methods, statuses, upstream_control } = fields;
  if (methods?.length === 0) {
    for (const name of Object.keys(fields)) if (name !== 'methods') yield [name, 'has no effect with no methods'];
  }
  if (methods?.includes('HEAD') && !methods.includes('GET'))
    yield ['methods', 'needs GET, since HEAD is served from the response to GET'];
  for (const name of ['ttl', 'max_ttl'] as const)
    if (force_ttl !== undefined && fields[name] !== undefined) yield [name, 'has no effect beside force_ttl'];
  if (ttl !== undefined && max_ttl !== undefined && ttl > max_ttl) yield ['ttl', 'is longer than max_ttl'];
  for (const name of ['max_ttl', 'force_ttl'] as const)
    if (fields[name] === 0 && !upstream_control) yield [name, 'would let nothing be cached; use cache: false'];
  if (statuses === 'all' && !ttl && force_ttl === undefined)
    yield ['statuses', 'has no effect without ttl or force_ttl'];
  if (upstream_control && upstream_control.keep_header.toLowerCase() === upstream_control.ttl_header.toLowerCase())
    yield ['upstream_control', 'names one header twice'];
}

function configOf(fields: LongForm): CacheConfig {
  const { methods = ['GET'], statuses = [], collapse = true, upstream_control: control } = fields;
  return {
    everyPath: {
      methods,
      ttlMs: fields.force_ttl ?? fields.ttl ?? 0,
      maxTtlMs: fields.force_ttl ?? fields.max_ttl,
      statuses: statuses === 'all' ? [] : statuses,
      bodyPattern: fields.body_pattern,
    },
    endpoints: [],
    byHeaders: (fields.vary ?? []).map((name) => name.toLowerCase()),
    isPerCaller: fields.per_caller ?? false,
    upstreamControl: control && {
      keepHeader: control.keep_header.toLowerCase(),
      ttlHeader: control.ttl_header.toLowerCase(),
    },
    ignoresHttpRules: fields.force_ttl !== undefined,
    ignoresClient: fields.ignore_client ?? false,
    keepsAnyStatus: statuses === 'all',
    invalidates: fields.invalidate ?? true,
    collapseMs: collapse === true ? DEFAULT_COLLAPSE_MS : collapse || 0,
    staleWhileRevalidateMs: fields.stale_while_revalidate,
    staleIfErrorMs: fields.stale_if_error,
    sendsCacheStatus: methods.length > 0 && (fields.cache_status ?? true),
    hitHeader: fields.hit_header,
  };
}

export const cacheSchema = z
  .union([z.boolean(), longForm])
  .describe('Keeps responses in the store for as long as their headers allow, and serves them from any node.')
  .transform((written, context) => {
    if (typeof written === 'boolean') return written ? configOf({}) : undefined;
    for (const [field, message] of faultsOf(written)) context.addIssue({ code: 'custom', path: [field], message });
    return configOf(written);
  });
