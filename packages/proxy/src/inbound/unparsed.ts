import type { ErrorCode, ObservedRequest, Observer } from '@conclave/core';
import type { Peer } from '../exchange/peer.ts';

/** Shows an observer a request that was rejected before it could become an exchange. Returns its id. */
export function observeUnparsed(
  observer: Observer,
  { address, secure }: Peer,
  rejection: { readonly status: number; readonly error: ErrorCode; readonly bytesOut: number },
): string {
  const request: ObservedRequest = {
    serial: 0,
    requestId: '',
    trace: undefined,
    sentMethod: '',
    path: '',
    decodedPath: '',
    host: '',
    secure,
    clientAddress: address,
    attribution: undefined,
    header: () => undefined,
  };
  observer.begin(request);
  const endedAt = performance.now();
  observer.end(request, {
    ...rejection,
    bytesIn: 0,
    endedAt,
    totalMs: 0,
    upstreamMs: undefined,
    upstream: undefined,
    target: undefined,
  });
  return request.requestId;
}
