import type { FinalCost } from './cost.ts';
import type { ErrorCode } from './errors/index.ts';

/** How a request ended. */
export interface Outcome {
  /** 499 if the client left before a response began. */
  readonly status: number;
  /** Why the request was rejected, failed or was cut short. */
  readonly error: ErrorCode | undefined;
  /** Bytes of the request's body that were read. */
  readonly bytesIn: number;
  /** Bytes of the response's body. */
  readonly bytesOut: number;
  /** On the clock of `performance.now`. */
  readonly endedAt: number;
  readonly totalMs: number;
  /** From forwarding to the head of the upstream's response, or to its failure. */
  readonly upstreamMs: number | undefined;
  /** The origin that the request was last sent to. */
  readonly upstream: string | undefined;
  /** That target's name, or else its origin. */
  readonly target: string | undefined;
}

export type CacheOutcome = 'hit' | 'stale' | 'stale_if_error' | 'revalidated' | 'collapsed' | 'miss' | 'bypass';

/** Counts the requests of one API. */
export interface Meter {
  count(outcome: Outcome, cacheOutcome?: CacheOutcome): void;
}

export interface Meters {
  of(apiId: string): Meter;
  /** The API is no longer served. */
  forget(apiId: string): void;
}

/** Counts the tries at one target, those that are retried too. */
export interface TargetMeter {
  /** `status` is undefined where no response came. */
  tried(status: number | undefined, ms: number): void;
  ejected(): void;
}

export type UpstreamCount =
  'retried' | 'retry_denied' | 'mirror_responded' | 'mirror_failed' | 'mirror_dropped_busy' | 'mirror_dropped_body';

/** Counts for the upstream of one API, version or route. */
export interface UpstreamMeter {
  target(label: string): TargetMeter;
  count(what: UpstreamCount): void;
  /** The other targets are no longer defined. */
  keepOnly(labels: ReadonlySet<string>): void;
}

export interface UpstreamMeters {
  of(upstreamId: string): UpstreamMeter;
  forget(upstreamId: string): void;
}

/** One call of a plugin's hook. */
export interface PluginSpan {
  readonly plugin: string;
  readonly hook: string;
  /** On the clock of `performance.now`. */
  readonly startedAt: number;
  readonly ms: number;
  /** `skipped`: it failed, and the request went on without it. */
  readonly result: 'passed' | 'responded' | 'failed' | 'skipped';
  /** With no secret in it. */
  readonly error: string | undefined;
}

/** The API, key and tenant of a request, as far as they are known. */
export interface Attribution {
  readonly apiId: string;
  readonly version: string | undefined;
  readonly meter: Meter | undefined;
  readonly keyId: string | undefined;
  /** The key's tenant, or else the API's. */
  readonly tenant: string;
  /** The caller's credential, held here only so that it can be redacted from records, spans and logs. */
  readonly credential: string | undefined;
  /** False if the definition turns off analytics records. */
  readonly tracked: boolean;
  /** Undefined unless the request was of a kind that its API caches. */
  readonly cacheOutcome?: CacheOutcome | undefined;
  /** Only for a request whose cost is more than a fixed number of requests. */
  readonly charge?: { costOf(outcome: Outcome): FinalCost } | undefined;
  /** Kept only for a request that `isTraced`. */
  readonly spans?: readonly PluginSpan[] | undefined;
  /** The step at which the request ended, and the rule behind its error, in words. */
  ending?(error: ErrorCode | undefined): { readonly stage?: string | undefined; readonly rule?: string | undefined };
}

export interface TraceContext {
  readonly traceId: string;
  readonly spanId: string;
  readonly parentId: string | undefined;
  readonly sampled: boolean;
  /** Sent to the upstream in place of the client's. */
  readonly traceparent: string;
  /** The client's `tracestate`, if its trace is continued. */
  readonly tracestate: string | undefined;
}

/** A request as an observer sees it. */
export interface ObservedRequest {
  /** The observer sets these four fields in `begin`. */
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
  /** Undefined if no API matched the request. */
  readonly attribution: Attribution | undefined;
  header(name: string): string | undefined;
}

/** Sees each request of a listener begin and end, once. */
export interface Observer {
  begin(request: ObservedRequest): void;
  end(request: ObservedRequest, outcome: Outcome): void;
  /** For a request to one of the node's own handlers, which is not observed. */
  newRequestId(): string;
}
