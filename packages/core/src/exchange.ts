import type { X509Certificate } from 'node:crypto';
import type { ErrorCode } from './errors/index.ts';
import type { Attribution } from './observer.ts';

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

/** How a request ended. */
export interface Outcome {
  /** 499 if the client left before an answer began. */
  readonly status: number;
  /** Why it was refused, failed or was cut short. */
  readonly error: ErrorCode | undefined;
  /** Bytes of the request's body that were read. */
  readonly bytesIn: number;
  /** Bytes of the answer's body. */
  readonly bytesOut: number;
  /** As `performance.now` counts. */
  readonly endedAt: number;
  readonly totalMs: number;
  /** From forwarding to the head of the upstream's answer, or to its failure. */
  readonly upstreamMs: number | undefined;
  /** The origin that it was last sent to. */
  readonly upstream: string | undefined;
}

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
