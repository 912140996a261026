import { DIMENSIONS, EXPOSITION_TYPE, RESOLUTIONS, type Totals, type TotalsQuery } from '@conclave/analytics';
import { ConclaveError } from '@conclave/core';
import { z } from 'zod';
import { type Route, route } from '../route.ts';
import { includeDeletedField } from './tenancy/common.ts';

export interface AnalyticsOptions {
  totals(query: TotalsQuery): Promise<Totals>;
  generationOf(tenant: string | undefined): Promise<number | undefined>;
  /** In Prometheus's text format. */
  metrics(): Promise<string>;
}

/** A form sends an empty string for a field that was left blank. */
function blankAsAbsent<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema> | undefined> {
  return z.preprocess((value) => (value === '' ? undefined : value), schema.optional());
}

const text = blankAsAbsent(z.string().max(256));

const moment = blankAsAbsent(
  z
    .string()
    // An unescaped `+` in an offset arrives as a space.
    .transform((written) => written.replace(/ (?=\d\d:\d\d$)/, '+'))
    .pipe(
      z.union(
        [z.iso.datetime({ offset: true }), z.iso.date()],
        'expected a day or a time, such as 2030-01-31T12:00:00Z',
      ),
    )
    .transform((written) => Date.parse(written)),
);

const totalsQuery = z.strictObject({
  resolution: blankAsAbsent(z.enum(RESOLUTIONS)).describe('By default the finest that is kept for the range'),
  from: moment.describe('By default 60 minutes, 24 hours or 30 days before `to`'),
  to: moment.describe('Not part of the range; now by default'),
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
});

const ms = z.number().nullable();

const figures = z.object({
  requests: z.int(),
  client_errors: z.int(),
  server_errors: z.int(),
  refused: z.int(),
  bytes_in: z.int(),
  bytes_out: z.int(),
  latency_ms: z.object({ mean: ms, p50: ms, p90: ms, p95: ms, p99: ms }),
  gateway_mean_ms: ms,
  upstream_mean_ms: ms,
});

export const totalsSchema = z.object({
  resolution: z.enum(RESOLUTIONS),
  from: z.iso.datetime(),
  to: z.iso.datetime(),
  total: figures,
  histogram: z.array(z.object({ up_to_ms: z.number(), requests: z.int() })),
  series: z.array(figures.extend({ time: z.iso.datetime() })),
  groups: z.partialRecord(z.enum(DIMENSIONS), z.array(figures.extend({ value: z.string() }))),
});

export function analyticsRoutes({ totals, generationOf, metrics }: AnalyticsOptions): Route[] {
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
        query: { resolution, from, to, group_by: groupBy, limit, include_deleted, ...filter },
        principal,
      }) {
        const tenant = principal.tenant ?? filter.tenant;
        if (tenant !== (filter.tenant ?? tenant)) throw new ConclaveError('tenant_not_found', filter.tenant);
        // The targets of a shared API are the operator's own addresses.
        if (principal.tenant !== undefined && (filter.target || groupBy.includes('target')))
          throw new ConclaveError('admin_forbidden', 'totals by target need a token that is bound to no tenant');
        const generation = include_deleted && principal.tenant === undefined ? undefined : await generationOf(tenant);
        return totals({ resolution, from, to, groupBy, limit, generation, filter: { ...filter, tenant } });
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
