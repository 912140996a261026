import type { Certificates } from '@conclave/core';
import type { TlsPolicy } from '@conclave/definitions';
import type { Subrequest, SubrequestResponse, Upstreams } from '@conclave/proxy';
import { tlsFor } from '../http/upstream-tls.ts';
import type { RequestContext } from './context.ts';

export interface SubrequestDeps {
  readonly upstreams: Upstreams;
  readonly certificates: Certificates;
  readonly upstreamSettings: { readonly tls: TlsPolicy };
}

/** Calls another server for this request, with the TLS settings that the API's upstream would have for that host. */
export function subrequest(
  { exchange, api }: RequestContext,
  request: Omit<Subrequest, 'tls'>,
  { upstreams, certificates, upstreamSettings }: SubrequestDeps,
): Promise<SubrequestResponse> {
  const origin = URL.parse(request.url)?.origin ?? '';
  const tls = tlsFor(origin, api.upstream.tls, upstreamSettings.tls, certificates);
  return upstreams.subrequest(exchange, { ...request, tls });
}
