// OTLP's JSON: https://opentelemetry.io/docs/specs/otlp/#json-protobuf-encoding
import type { ObservedRequest, Outcome, TraceContext } from '@conclave/core';

const INTERNAL = 1;
const SERVER = 2;
const ERROR = 2;

export function attributesOf(values: Readonly<Record<string, string | number | undefined>>): object[] {
  return Object.entries(values).flatMap(([key, value]) => {
    if (value === undefined || value === '') return [];
    return { key, value: typeof value === 'string' ? { stringValue: value } : { intValue: String(Math.round(value)) } };
  });
}

const nanosOf = (unixMs: number): string => `${Math.round(unixMs * 1000)}000`;

/** `path` must already be redacted. `endedAt` is in Unix milliseconds. */
export function spanOf(
  trace: TraceContext,
  request: ObservedRequest,
  path: string,
  outcome: Outcome,
  endedAt: number,
): object {
  const { attribution, sentMethod } = request;
  return {
    traceId: trace.traceId,
    spanId: trace.spanId,
    parentSpanId: trace.parentId,
    traceState: trace.tracestate,
    name: `${sentMethod || 'HTTP'} ${attribution?.apiId ?? ''}`.trim(),
    kind: SERVER,
    startTimeUnixNano: nanosOf(endedAt - outcome.totalMs),
    endTimeUnixNano: nanosOf(endedAt),
    status: outcome.status >= 500 ? { code: ERROR } : {},
    attributes: attributesOf({
      'http.request.method': sentMethod,
      'http.response.status_code': outcome.status,
      'http.request.body.size': outcome.bytesIn,
      'http.response.body.size': outcome.bytesOut,
      'url.scheme': request.secure ? 'https' : 'http',
      'url.path': path,
      'server.address': request.host.replace(/:\d*$/, ''),
      'client.address': request.clientAddress,
      'error.type': outcome.status >= 500 ? (outcome.error ?? String(outcome.status)) : undefined,
      'conclave.request.id': request.requestId,
      'conclave.request.client_id': request.clientRequestId,
      'conclave.api.id': attribution?.apiId,
      'conclave.api.version': attribution?.version,
      'conclave.key.id': attribution?.keyId,
      'conclave.tenant': attribution?.tenant,
      'conclave.reason': outcome.error,
      'conclave.upstream': outcome.upstream,
      'conclave.upstream.target': outcome.target,
      'conclave.upstream.microseconds': outcome.upstreamMs && outcome.upstreamMs * 1000,
    }),
  };
}

/** A child of the request's span for each call of a plugin's hook. */
export function pluginSpansOf(
  { traceId, spanId }: TraceContext,
  { attribution }: ObservedRequest,
  outcome: Outcome,
  endedAt: number,
  newSpanId: () => string,
): object[] {
  return (attribution?.spans ?? []).map(({ plugin, hook, startedAt, ms, result }) => {
    const start = endedAt - (outcome.endedAt - startedAt);
    return {
      traceId,
      spanId: newSpanId(),
      parentSpanId: spanId,
      name: `plugin ${plugin} ${hook}`,
      kind: INTERNAL,
      startTimeUnixNano: nanosOf(start),
      endTimeUnixNano: nanosOf(start + ms),
      status: result === 'failed' || result === 'skipped' ? { code: ERROR } : {},
      attributes: attributesOf({
        'conclave.plugin.name': plugin,
        'conclave.plugin.hook': hook,
        'conclave.plugin.result': result,
      }),
    };
  });
}
