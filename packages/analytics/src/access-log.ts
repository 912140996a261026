import type { Logger, ObservedRequest, Outcome } from '@conclave/core';
import { COST_FIELDS, costFieldsOf } from './records/cost.ts';

type Field = (request: ObservedRequest, path: string, outcome: Outcome) => string | number | undefined;

const rounded = (ms: number): number => Math.round(ms * 1000) / 1000;

/** Existing log pipelines read these names, so they never change. */
const FIELDS: Readonly<Record<string, Field>> = {
  request_id: ({ requestId }) => requestId,
  client_request_id: ({ clientRequestId }) => clientRequestId,
  trace_id: ({ trace }) => trace?.traceId,
  api_id: ({ attribution }) => attribution?.apiId,
  api_version: ({ attribution }) => attribution?.version,
  api_key: ({ attribution }) => attribution?.keyId,
  org_id: ({ attribution }) => attribution?.tenant || undefined,
  client_ip: ({ clientAddress }) => clientAddress,
  host: ({ host }) => host,
  method: ({ sentMethod }) => sentMethod,
  path: (_request, path) => path,
  user_agent: (request) => request.header('user-agent'),
  status: (_request, _path, { status }) => status,
  reason: (_request, _path, { error }) => error,
  bytes_in: (_request, _path, { bytesIn }) => bytesIn,
  bytes_out: (_request, _path, { bytesOut }) => bytesOut,
  latency_total: (_request, _path, { totalMs }) => rounded(totalMs),
  latency_gateway: (_request, _path, { totalMs, upstreamMs = 0 }) => rounded(totalMs - upstreamMs),
  upstream_latency: (_request, _path, { upstreamMs }) => upstreamMs && rounded(upstreamMs),
  upstream_addr: (_request, _path, { upstream }) => upstream,
  target: (_request, _path, { target }) => target,
  ...Object.fromEntries(
    COST_FIELDS.map((name): [string, Field] => [
      name,
      (request, _path, outcome) => costFieldsOf(request, outcome)?.[name],
    ]),
  ),
};

export const ACCESS_LOG_FIELDS: readonly string[] = Object.keys(FIELDS);

export type AccessLog = (request: ObservedRequest, path: string, outcome: Outcome) => void;

/** An empty `template` stands for every field. */
export function accessLog(logger: Logger, template: readonly string[]): AccessLog {
  const chosen = Object.entries(FIELDS).filter(([name]) => template.length === 0 || template.includes(name));
  return (request, path, outcome) => {
    const line: Record<string, unknown> = { prefix: 'access-log' };
    for (const [name, field] of chosen) line[name] = field(request, path, outcome);
    logger.info(line, 'Request');
  };
}
