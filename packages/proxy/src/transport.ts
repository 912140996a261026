import type { OnReadOpts, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { RequestBody } from './message/request-body.ts';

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
  /** It cannot be sent again, so it must not be risked on a pooled connection. */
  readonly fresh: boolean;
}

/** How far a failed request got: never sent, sent on a connection that had been lying in the pool, or sent. */
export type Progress = 'unsent' | 'stale' | 'sent';

/** Hears how a request fares. After `completed`, `switched`, `failed` or an abort, it hears nothing more. */
export interface ResponseHandler {
  onInterim(status: number, rawHeaders: string[]): void;
  /** With `last`, no body and no trailers follow. */
  onHead(status: number, reason: string | undefined, rawHeaders: string[], last: boolean): void;
  /** False asks for a pause until `resume`. */
  onData(chunk: Buffer): boolean;
  onComplete(trailers: string[] | undefined): void;
  onUpgrade(rawHeaders: string[], socket: Duplex): void;
  onError(error: unknown, progress: Progress): void;
}

export interface RequestHandle {
  resume(): void;
  abort(): void;
}

/** One way of speaking to an origin, with its pooled connections. */
export interface Transport {
  /** `call` hears nothing before this returns. */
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
