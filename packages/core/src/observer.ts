import type { ErrorCode } from './errors/index.ts';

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

/** Counts the requests of one API. */
export interface Meter {
  count(outcome: Outcome): void;
}

export interface Meters {
  of(apiId: string): Meter;
  /** The API is no longer served. */
  forget(apiId: string): void;
}

/** Whose request it is, as far as the stages have found out. */
export interface Attribution {
  readonly apiId: string;
  readonly version: string | undefined;
  readonly meter: Meter | undefined;
  readonly keyId: string | undefined;
  /** The key's, or else the API's. */
  readonly tenant: string;
  /** What the caller has shown. It is here only so that it can be kept out of all that is written. */
  readonly credential: string | undefined;
  /** False where the definition asks for no record. */
  readonly tracked: boolean;
}

export interface TraceContext {
  readonly traceId: string;
  readonly spanId: string;
  readonly parentId: string | undefined;
  readonly sampled: boolean;
  /** For the upstream, in place of the client's. */
  readonly traceparent: string;
  /** The client's, where it goes with the trace. */
  readonly tracestate: string | undefined;
}

/** A request as an observer sees it. */
export interface ObservedRequest {
  /** These four are the observer's to set, as the request begins. */
  serial: number;
  requestId: string;
  /** The `X-Request-Id` that the client sent. */
  clientRequestId?: string | undefined;
  trace: TraceContext | undefined;
  /** As the client sent it; empty where the request could not be parsed. */
  readonly sentMethod: string;
  readonly path: string;
  readonly decodedPath: string;
  readonly host: string;
  readonly secure: boolean;
  readonly clientAddress: string;
  /** Undefined where no API took the request. */
  readonly attribution: Attribution | undefined;
  header(name: string): string | undefined;
}

/** Sees each request of a listener begin and end, once. */
export interface Observer {
  begin(request: ObservedRequest): void;
  end(request: ObservedRequest, outcome: Outcome): void;
  /** For a request that the node answers itself, and that is not observed. */
  newRequestId(): string;
}
