import {
  DIMENSIONS,
  EXPOSITION_TYPE,
  MAX_PERIODS,
  RESOLUTIONS,
  type Totals,
  type TotalsQuery,
} from '@conclave/analytics';
import { ConclaveError } from '@conclave/core';
import { z } from 'zod';
import { queryBoolean, type Route, route } from '../route.ts';
import { MAX_NAMED, NAMED, type NameLookup, withNames } from './analytics-names.ts';
import { blankAsAbsent, moment, text } from './query-fields.ts';
import { includeDeletedField } from './tenancy/common.ts';

export interface AnalyticsOptions {
  totals(query: TotalsQuery): Promise<Totals>;
  generationOf(tenant: string | undefined): Promise<number | undefined>;
  namesOf: NameLookup;
  /** In Prometheus's text format. */
  metrics(): Promise<string>;
}

const totalsQuery = z.strictObject({
  resolution: blankAsAbsent(z.enum(RESOLUTIONS)).describe('By default the finest that is kept for the range'),
  from: moment.describe('By default 60 minutes, 24 hours or 30 days before `to`'),
  to: moment.describe('Not part of the range; now by default'),
  last: blankAsAbsent(z.coerce.number().int().min(1).max(MAX_PERIODS)).describe(
    'In place of `from`: this many periods, or as many of them as are kept',
  ),
  api: text,
  key: text.describe("A key's id"),
  tenant: text,
  ...includeDeletedField,
  status: blankAsAbsent(z.string().regex(/^[1-9](\d\d|xx)$/, 'expected a status such as 429 or 4xx')),
  reason: text.describe("An error's code"),
  target: text.describe("A target's name, or else its origin"),
  group_by: z
    .string()
    .default('')
    .transform((list) => list.split(',').flatMap((name) => name.trim() || []))
    .pipe(z.array(z.enum(DIMENSIONS)))
    .describe(`Any of ${DIMENSIONS.join(', ')}, with commas between; each gives a ranking of its own`),
  limit: z.coerce.number().int().min(1).max(10_000).default(10).describe('The length of each ranking'),
  names: blankAsAbsent(queryBoolean).describe(`Names the filters, and the first ${MAX_NAMED} APIs, keys and tenants`),
});

const ms = z.number().nullable();

const figures = z.object({
  requests: z.int(),
  client_errors: z.int(),
  server_errors: z.int(),
  refused: z.int(),
  results: z
    .object({
      upstream: z.int().describe('An upstream responded, with any status'),
      gateway: z.int().describe('The gateway responded from its cache, a mock or a rule, with no error'),
      rejected: z.int().describe('The gateway did not admit it'),
      failed: z.int().describe('The gateway got no whole response, or had an error of its own'),
      abandoned: z.int().describe('The client left first'),
    })
    .describe('They add up to `requests`'),
  upstream_client_errors: z.int(),
  upstream_server_errors: z.int(),
  bytes_in: z.int(),
  bytes_out: z.int(),
  latency_ms: z.object({ mean: ms, p50: ms, p90: ms, p95: ms, p99: ms }),
  gateway_mean_ms: ms,
  upstream_mean_ms: ms,
});

const name = z.string().nullable().describe('With `names`; null for what is deleted, unknown or not yours to see');

export const totalsSchema = z.object({
  resolution: z.enum(RESOLUTIONS),
  from: z.iso.datetime(),
  to: z.iso.datetime(),
  total: figures,
  histogram: z.array(z.object({ up_to_ms: z.number(), requests: z.int() })),
  series: z.array(figures.extend({ time: z.iso.datetime() })),
  groups: z.partialRecord(z.enum(DIMENSIONS), z.array(figures.extend({ value: z.string(), name: name.optional() }))),
  filter_names: z.partialRecord(z.enum(NAMED), name).optional(),
});

export function analyticsRoutes({ totals, generationOf, namesOf, metrics }: AnalyticsOptions): Route[] {
  return [
    route({
      method: 'GET',
      path: '/tyk/analytics',
      operationId: 'getAnalytics',
      summary:
        "The cluster's requests, errors and latency over time, and ranked by API, key, tenant, status, reason or target",
      tenantAware: true,
      query: totalsQuery,
      response: totalsSchema,
      errors: ['analytics_off', 'tenant_not_found'],
      async handle({
        query: { resolution, from, to, last, group_by: groupBy, limit, names, include_deleted, ...filter },
        principal,
      }) {
        const tenant = principal.tenant ?? filter.tenant;
        if (tenant !== (filter.tenant ?? tenant)) throw new ConclaveError('tenant_not_found', filter.tenant);
        // The targets of a shared API are the operator's own addresses.
        if (principal.tenant !== undefined && (filter.target || groupBy.includes('target')))
          throw new ConclaveError('admin_forbidden', 'totals by target need a token that is bound to no tenant');
        const generation = include_deleted && principal.tenant === undefined ? undefined : await generationOf(tenant);
        const found = await totals({
          resolution,
          from,
          to,
          last,
          groupBy,
          limit,
          generation,
          filter: { ...filter, tenant },
        });
        return names ? withNames(found, filter, (kind, ids) => namesOf(kind, ids, principal.tenant)) : found;
      },
    }),
    route({
      method: 'GET',
      path: '/tyk/metrics',
      operationId: 'getMetrics',
      summary: "This node's metrics, for Prometheus",
      response: 'text/plain',
      handle: async () => new Response(await metrics(), { headers: { 'content-type': EXPOSITION_TYPE } }),
    }),
  ];
}
