import type { IncomingMessage } from 'node:http';
import type { ErrorCode } from '@conclave/core';
import type { Peer } from '../exchange/peer.ts';
import type { IncomingRequest } from '../exchange/protocol.ts';
import { HeaderList } from '../message/header-list.ts';
import type { BodySource } from '../message/request-body.ts';

export function http1Request(
  request: IncomingMessage,
  peer: Peer,
  upgrade: string | undefined,
): IncomingRequest<BodySource> {
  const headers = new HeaderList(request.rawHeaders.slice());
  return {
    method: request.method as string,
    target: request.url as string,
    // Two Host headers join into an invalid host, which is rejected.
    host: headers.joined('host', ', ') ?? '',
    headers,
    peer,
    body: bodyOf(request, headers),
    upgrade,
    grpc: false,
  };
}

function bodyOf(request: IncomingMessage, headers: HeaderList): BodySource | undefined {
  const length = headers.header('transfer-encoding') ? undefined : Number(headers.header('content-length') ?? 0);
  if (length === 0) return undefined;
  const expectsContinue = request.httpVersionMinor > 0 && headers.header('expect') !== undefined;
  return { stream: request, length, expectsContinue, trailers: () => request.rawTrailers };
}

/** Finds what Node's parser accepts but RFC 9112 (sections 3.2 and 6.1) forbids. */
export function http1Error(
  request: IncomingMessage,
  { host, headers, body }: IncomingRequest<BodySource>,
): ErrorCode | undefined {
  if (request.httpVersionMajor !== 1 || (host === '' && request.httpVersionMinor > 0)) return 'malformed_request';
  if (body === undefined || body.length !== undefined) return undefined;
  if (request.httpVersionMinor === 0) return 'malformed_request';
  return headers.joined('transfer-encoding', ',')?.toLowerCase() === 'chunked' ? undefined : 'not_implemented';
}
