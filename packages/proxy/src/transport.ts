import type { OnReadOpts, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { checkedHeaders, HeaderList } from './message/header-list.ts';
import { requestHeadersToForward } from './message/hop-by-hop.ts';
import type { Release } from './message/release.ts';
import { RequestBody } from './message/request-body.ts';

export interface UpstreamRequest {
  readonly method: string;
  /** The path and query. */
  readonly target: string;
  readonly host: string;
  /** With no Host, no framing and nothing hop-by-hop. */
  readonly rawHeaders: readonly string[];
  readonly body: RequestBody | undefined;
  readonly upgrade: string | undefined;
  readonly grpc: boolean;
  readonly acceptsTrailers: boolean;
  /** Use a new connection: the request could not be retried if a pooled connection turned out to be dead. */
  readonly fresh: boolean;
}

/** A request that the gateway makes itself: a health check or a subrequest. Throws `invalid_header`. */
export function ownRequest(
  method: string,
  target: string,
  defaultHost: string,
  headers: Parameters<typeof checkedHeaders>[0],
  body: Uint8Array | undefined,
): UpstreamRequest & { readonly rawHeaders: string[] } {
  const given = new HeaderList(checkedHeaders(headers));
  return {
    method,
    target,
    host: given.header('host') ?? defaultHost,
    rawHeaders: requestHeadersToForward(given.raw),
    body: body?.length ? RequestBody.holding(body) : undefined,
    upgrade: undefined,
    grpc: false,
    acceptsTrailers: false,
    fresh: false,
  };
}

/** How far a failed request got: never sent, sent on a pooled connection that may have been dead, or sent. */
export type Progress = 'unsent' | 'stale' | 'sent';

/** Receives an upstream's response. Nothing is called after `onComplete`, `onUpgrade`, `onError` or an abort. */
export interface ResponseHandler {
  onInterim(status: number, rawHeaders: string[]): void;
  /** With `last`, no body and no trailers follow. */
  onHead(status: number, reason: string | undefined, rawHeaders: string[], last: boolean): void;
  /** False asks for a pause until `resume`. */
  onData(chunk: Buffer, release?: Release): boolean;
  onComplete(trailers: string[] | undefined): void;
  onUpgrade(rawHeaders: string[], socket: Duplex): void;
  onError(error: unknown, progress: Progress): void;
}

export interface RequestHandle {
  resume(): void;
  abort(): void;
}

/** One protocol implementation for an endpoint, with its pooled connections. */
export interface Transport {
  /** `handler` is never called before this returns. */
  send(request: UpstreamRequest, handler: ResponseHandler): RequestHandle;
  /** Closes idle connections now, and the others as their requests end. */
  retire(): void;
}

export type DialCallback = (...result: [error: Error, socket: null] | [error: null, socket: Socket]) => void;

export interface PendingDial {
  /** Does nothing once the socket has been handed over. */
  cancel(): void;
}

export interface Connector {
  dial(protocols: string[], done: DialCallback, onread?: OnReadOpts): PendingDial;
}

/** A request with one of these methods states a length even when it has no body (RFC 9110, section 8.6). */
export const takesBody = (method: string): boolean => method === 'POST' || method === 'PUT' || method === 'PATCH';
