import { validateHeaderName, validateHeaderValue } from 'node:http';
import { isIP } from 'node:net';
import { z } from 'zod';
import { amount, DAY, flag, group, MIB, text } from './fields.ts';
import type { Config } from './load.ts';

const MAX_SINKS = 16;

function isHeader([name, value]: [string, string]): boolean {
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    return true;
  } catch {
    return false;
  }
}

const headers = z
  .record(z.string(), z.string())
  .refine((all) => Object.entries(all).every(isHeader), 'holds a name or a value that no header can have')
  .default({});

const name = z
  .string()
  .regex(/^(?!totals$)[\w.-]{1,64}$/, 'expected 1 to 64 letters, digits, dots or dashes, other than `totals`')
  .optional()
  .describe("Names the sink in logs and metrics, and keeps its position in the log when the sink's address changes");

const timeout = amount(10_000, 'How long one delivery may take', 1, 600_000);

const fileFields = {
  name,
  dir: z.string().min(1).describe('Folder of the files'),
  max_file_bytes: z
    .int()
    .min(1024)
    .default(128 * MIB)
    .describe('A new file is begun once one has reached this size'),
  rotate_seconds: z.int().min(1).default(3600).describe('A new file is begun this often'),
};

const sink = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('jsonl'), ...fileFields }),
  z.strictObject({ type: z.literal('csv'), ...fileFields }),
  z.strictObject({
    type: z.literal(['mongodb', 'mongo']),
    name,
    url: z
      .string()
      .regex(/^mongodb(\+srv)?:\/\/[^/\s]/, 'expected a URL that begins with mongodb:// or mongodb+srv://')
      .describe('The connection string'),
    database: z.string().min(1).optional().describe("By default the URL's, or else `conclave`"),
    collection: z.string().min(1).default('requests').describe('Where the records go'),
    timeout_ms: timeout,
  }),
  z.strictObject({
    type: z.literal('http'),
    name,
    url: z.url({ protocol: /^https?$/, error: 'expected an http or https URL' }).describe('Where batches are posted'),
    headers: headers.describe('Sent with each batch'),
    timeout_ms: timeout,
  }),
]);

export type SinkSettings = z.output<typeof sink>;

/** An address such as `collector:4318` is plain HTTP. */
export function collectorUrlOf(endpoint: string, secure: boolean): URL | undefined {
  const written = /^\w+:\/\//.test(endpoint) ? endpoint : `http${secure ? 's' : ''}://${endpoint || 'localhost:4318'}`;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (url?.pathname === '/') url.pathname = '/v1/traces';
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

const tracingFields = {
  enabled: flag('Send a span for each sampled request'),
  exporter: z.enum(['', 'http', 'grpc']).default('').describe('Only `http` sends spans'),
  endpoint: z
    .string()
    .refine((endpoint) => collectorUrlOf(endpoint, false), 'expected a URL, or host:port')
    .default('')
    .describe('The collector; `localhost:4318` by default'),
  headers: headers.describe('Sent to the collector'),
  connection_timeout: z.number().min(0).max(600).default(0).describe('Seconds that one export may take; 0 means 5'),
  resource_name: text("The service's name; `conclave` by default"),
  tls: group({ enable: flag('An endpoint without a scheme speaks TLS') }),
  sampling: group({
    type: z
      .string()
      .toLowerCase()
      .pipe(z.enum(['', 'alwayson', 'alwaysoff', 'traceidratiobased']))
      .default('')
      .describe('`AlwaysOn` (the default), `AlwaysOff` or `TraceIDRatioBased`'),
    rate: z.number().min(0).max(1).default(0.5).describe('The share of traces under `TraceIDRatioBased`'),
    parent_based: flag("Follow the caller's sampling decision"),
  }),
};

const periods = (usual: number, unit: string): z.ZodDefault<z.ZodInt> =>
  amount(usual, `How long totals by ${unit} are kept`, 1, 100_000);

export const observabilityFields = {
  enable_analytics: z.boolean().optional().describe('Record every request; on by default, but off under `compat`'),
  analytics_config: group({
    sinks: z.array(sink).max(MAX_SINKS).default([]).describe('Where the master sends records'),
    purge_interval: z.number().min(0).max(3600).default(0).describe('Seconds between purges; 0 means 1'),
    flush_interval_ms: amount(200, 'How often a node stores its records', 10, 60_000),
    max_log_bytes: z
      .int()
      .min(MIB)
      .default(128 * MIB)
      .describe('The cap of the log of records in the store'),
    max_buffer_bytes: z
      .int()
      .min(64 * 1024)
      .default(16 * MIB)
      .describe('The cap of the records that a node holds while the store is unavailable'),
    ignored_ips: z
      .array(z.string().refine(isIP, 'expected an IP address'))
      .default([])
      .describe('Clients whose requests leave no record'),
    retention: group({ minutes: periods(180, 'minute'), hours: periods(168, 'hour'), days: periods(400, 'day') }),
  }),
  recent_requests: group({
    keep: z
      .enum(['all', 'failures', 'none'])
      .optional()
      .describe('Which requests can be looked up; `all` by default, but `failures` where `enable_analytics` is false'),
    max_bytes: amount(32 * MIB, 'The most that they take in the store', MIB),
    success_seconds: amount(DAY, 'The longest that a success is kept', 1, 366 * DAY),
    failure_seconds: amount(7 * DAY, 'The longest that a failure is kept', 1, 366 * DAY),
  }),
  metrics: group({
    max_apis: amount(500, 'APIs with series of their own; the rest share one', 0, 10_000),
  }),
  access_logs: group({
    enabled: flag('Log a line for each request'),
    template: z.array(z.string()).default([]).describe('The fields of a line; all by default'),
  }),
  opentelemetry: group({ ...tracingFields, traces: group(tracingFields) }),
};

export function analyticsAreOn({ settings, isTyk }: Config): boolean {
  return settings.enable_analytics ?? !isTyk;
}

export function keptRequestsOf({ settings }: Config): 'all' | 'failures' | 'none' {
  return settings.recent_requests.keep ?? (settings.enable_analytics === false ? 'failures' : 'all');
}
