import type { X509Certificate } from 'node:crypto';
import type { ErrorCode } from './errors/index.ts';
import type { Attribution, Outcome } from './observer.ts';

export type MaybePromise<Value> = Value | Promise<Value>;

/** The headers of a request or an answer. Names are given in lower case, and values hold one byte a character. */
export interface HeaderFields {
  /** The first value. The lines of `cookie` are joined. */
  header(name: string): string | undefined;
  /** Every line in order, flat: a name as it was sent, its value, the next name, and so on. */
  rawHeaders(): readonly string[];
  /** Replaces every line of that name. Throws `invalid_header` for what no header can hold, such as a line break. */
  setHeader(name: string, value: string): void;
  addHeader(name: string, value: string): void;
  removeHeader(name: string): void;
}

/** An answer's head, just before it is sent. It holds no `content-length`: framing is the transport's business. */
export interface ResponseHead extends HeaderFields {
  readonly status: number;
  readonly fromUpstream: boolean;
}

/** A response head from the upstream or from `replay`, as an interceptor sees it. */
export interface InterceptedHead extends ResponseHead {
  status: number;
  /** The length of the body at this point in the chain, still encoded; undefined if it is not known. */
  readonly bodyLength: number | undefined;
}

/**
 * Reads or rewrites a response body. The proxy deals with framing, `Content-Encoding`, validators and backpressure.
 * A filter must not modify a chunk in place, nor reuse a buffer that it has returned.
 */
export type BodyFilter =
  | {
      /** Gets the whole decoded body. The head is held until `transform` returns, so it can still be changed. */
      readonly mode: 'buffer';
      /** A body that is longer, before or after decoding, gives `response_too_large`. */
      readonly maxBytes: number;
      transform(body: Uint8Array): MaybePromise<Uint8Array>;
    }
  | {
      /** Gets decoded chunks as they pass, and returns what to send in their place, if anything. */
      readonly mode: 'stream';
      chunk(chunk: Uint8Array): MaybePromise<Uint8Array | undefined>;
      end?(): MaybePromise<Uint8Array | undefined>;
    }
  | {
      /** Sees the bytes as they are at this point in the chain, not decoded, and changes nothing. */
      readonly mode: 'observe';
      chunk(chunk: Uint8Array): void;
      /** Called only if the body came whole. */
      end(): void;
    };

/** May change the head, wait (the upstream is paused), or replace the response with `respond` or `reject`. */
export type ResponseInterceptor = (head: InterceptedHead) => MaybePromise<BodyFilter | undefined>;

/**
 * One request and its answer, as stages see it. No transport shows through, so that HTTP/1.1, HTTP/2 and
 * anything faster can sit under it. Once it has been answered or abandoned, further answers are ignored.
 */
export interface Exchange extends HeaderFields {
  /** The one on its response. Empty for a trial. */
  readonly requestId: string;
  method: string;
  /** Normalised, with percent-escapes as sent. Rules are checked on it, and it is what gets forwarded. */
  readonly path: string;
  /**
   * `path` as the most lenient upstream would read it: escapes decoded, backslashes as slashes, `;parameters`
   * dropped, slashes merged. Where the two differ, a request must be fit to pass under both.
   */
  readonly decodedPath: string;
  /** As sent, without the `?`. */
  query: string;
  /** The Host header or authority, as sent. */
  readonly host: string;
  /** The socket's peer, or what a trusted proxy says it is. */
  readonly clientAddress: string;
  /** The client's connection is TLS. */
  readonly secure: boolean;
  /**
   * The client's certificates, in one list for its whole connection. It has proved that it holds the first one's key;
   * whether to trust that is for a stage to say.
   */
  readonly clientChain: readonly X509Certificate[];
  /** The client has left, so no answer can reach it. */
  readonly abandoned: boolean;
  /** Read when the request ends, for its record. */
  attribution: Attribution | undefined;

  /** In bytes; undefined for a body whose length is not announced. */
  readonly bodyLength: number | undefined;
  /** The whole body, which can still be forwarded. Rejects with a `ConclaveError`, such as `body_too_large`. */
  readBody(maxBytes: number): Promise<Uint8Array>;
  replaceBody(body: Uint8Array): void;
  /** False if the body is known to be longer. One of unknown length is refused as soon as it grows too long. */
  limitBody(maxBytes: number): boolean;

  /**
   * Intercepts what comes from the upstream or from `replay`, never from `respond` or `reject`. The last one registered
   * runs first, and all run before the edits and hooks below. With `rewritesBody`, the upstream is asked for a body
   * that can be rewritten: a whole one, in an encoding that the proxy can decode.
   */
  interceptResponse(interceptor: ResponseInterceptor, options?: { readonly rewritesBody?: boolean }): void;
  /** Sets a header of the answer, whoever gives it, in place of the upstream's. */
  setResponseHeader(name: string, value: string | number): void;
  removeResponseHeader(name: string): void;
  /** Hooks run in the order given, on any answer, after the two edits above. */
  onResponse(hook: (head: ResponseHead) => void): void;
  /** Shows the head of the upstream's answer as it came, before any edit. */
  onUpstreamResponse(hook: (head: ResponseHead) => void): void;
  /** Gives a copy of the upstream's body if it arrives whole, within `maxBytes`. Call it no later than `onAnswer`. */
  tapAnswer(maxBytes: number, receive: (body: Uint8Array) => void): void;
  /** Runs once, however the request ends. */
  onEnd(listener: (outcome: Outcome) => void): void;

  /** Answers in the upstream's stead. A header with several lines is given as a list; a refusal has a `reason`. */
  respond(
    status: number,
    headers: Readonly<Record<string, string | readonly string[]>>,
    body: string | Uint8Array,
    reason?: ErrorCode,
  ): void;
  /** Gives again what an upstream once answered: flat lines as `onUpstreamAnswer` showed them, and the body. */
  replay(status: number, lines: readonly string[], body: Uint8Array): void;
  /** Answers from the error catalogue, in the listener's style, or as a gRPC status to a gRPC client. */
  reject(code: ErrorCode, detail?: string): void;
}
