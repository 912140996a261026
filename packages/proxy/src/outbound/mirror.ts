import { type ErrorCode, messageOf, type UpstreamCount } from '@conclave/core';
import type { Target } from '../balancing/target.ts';
import type { ProxyExchange } from '../exchange/exchange.ts';
import { HeaderList } from '../message/header-list.ts';
import { RequestBody } from '../message/request-body.ts';
import type { ConnectionPool, Waiter } from '../pool/connection-pool.ts';
import { failureOf } from '../pool/failure.ts';
import type { RequestHandle, ResponseHandler, UpstreamRequest } from '../transport.ts';
import type { UpstreamContext } from './context.ts';
import { upstreamRequest } from './upstream-request.ts';

export interface MirrorSettings {
  /** Of requests, from 0 to 1. */
  readonly share: number;
  /** From the start of the real request to the end of the copy's response. */
  readonly timeoutMs: number;
  readonly maxBodyBytes: number;
  readonly maxInFlight: number;
  /** In lower case. */
  readonly removedHeaders?: readonly string[] | undefined;
}

export interface Mirror {
  readonly settings: MirrorSettings;
  readonly target: Pick<Target, 'endpoint' | 'rewritePath'>;
  /** The upstream's copies under way. It survives a reload. */
  readonly own: { inFlight: number };
  /** The bodies that all mirrors of this process hold. */
  readonly all: { bytes: number };
}

const MAX_HELD_BYTES = 64 * 1024 * 1024;
/** A response is read only so that its connection can be used again. */
const MAX_RESPONSE_BYTES = 1024 * 1024;

/** Copies a request that is being forwarded. The copy only watches its body pass, so it cannot hold the request up. */
export function sendToMirror(
  exchange: ProxyExchange,
  pathAndQuery: string,
  preserveHost: boolean,
  mirror: Mirror,
  context: UpstreamContext,
): void {
  const { settings, own, all } = mirror;
  const { body, request } = exchange;
  if (request.upgrade !== undefined || context.random() >= settings.share) return;
  const bytes = body ? (body.length ?? settings.maxBodyBytes) : 0;
  if (bytes > settings.maxBodyBytes) context.meter?.count('mirror_dropped_body');
  else if (own.inFlight >= settings.maxInFlight || all.bytes + bytes > MAX_HELD_BYTES)
    context.meter?.count('mirror_dropped_busy');
  else {
    const head = upstreamRequest(exchange, mirror.target, pathAndQuery, preserveHost, false);
    const headers = new HeaderList([...head.rawHeaders]);
    for (const name of settings.removedHeaders ?? []) headers.removeHeader(name);
    new Copy({ ...head, rawHeaders: headers.raw, body: undefined, fresh: false }, bytes, mirror, context).start(body);
  }
}

class Copy implements Waiter, ResponseHandler {
  readonly #reservedBytes: number;
  readonly #mirror: Mirror;
  readonly #context: UpstreamContext;
  readonly #timer: NodeJS.Timeout;
  #request: UpstreamRequest;
  #pool: ConnectionPool | undefined;
  #handle: RequestHandle | undefined;
  #responseBytes = 0;
  /** What is counted if the copy ends now. Undefined once it has ended. */
  #result: UpstreamCount | undefined = 'mirror_dropped_body';

  constructor(request: UpstreamRequest, reservedBytes: number, mirror: Mirror, context: UpstreamContext) {
    this.#request = request;
    this.#reservedBytes = reservedBytes;
    this.#mirror = mirror;
    this.#context = context;
    this.#timer = setTimeout(() => this.#fail('upstream_timeout'), mirror.settings.timeoutMs).unref();
    mirror.own.inFlight++;
    mirror.all.bytes += reservedBytes;
  }

  start(body: RequestBody | undefined): void {
    // In a later turn, so that the real request is written first.
    const send = (): unknown => setImmediate(() => this.#enter());
    if (!body) send();
    else
      body.whenWhole(this.#reservedBytes, (chunks) => {
        if (!chunks || !this.#result) return this.#end();
        this.#request = { ...this.#request, body: RequestBody.holding(Buffer.concat(chunks)) };
        send();
      });
  }

  admitted(): void {
    this.#result = 'mirror_failed';
    try {
      this.#handle = this.#pool?.send(this.#request, this);
    } catch (error) {
      // Not at once, or a queue of copies that cannot be sent would be admitted recursively.
      queueMicrotask(() => this.onError(error));
    }
  }

  onInterim(): void {}

  onUpgrade(): void {}

  onHead(status: number): void {
    if (status < 500) this.#result = 'mirror_responded';
  }

  onData(chunk: Buffer): boolean {
    this.#responseBytes += chunk.length;
    if (this.#responseBytes > MAX_RESPONSE_BYTES) this.#end();
    return true;
  }

  onComplete(): void {
    // The connection is back in the pool, and must not be aborted.
    this.#handle = undefined;
    this.#end();
  }

  onError(error: unknown): void {
    this.#handle = undefined;
    this.#fail(failureOf(error), messageOf(error));
  }

  #enter(): void {
    if (!this.#result) return;
    this.#result = 'mirror_dropped_busy';
    this.#pool = this.#context.pools.of(this.#mirror.target.endpoint);
    if (this.#pool.enter(this)) return;
    this.#pool = undefined;
    this.#end();
  }

  #fail(code: ErrorCode, cause = 'no response in time'): void {
    const { id, failures } = this.#context;
    if (this.#result === 'mirror_failed')
      failures.note(id, this.#mirror.target.endpoint.origin, code, `of the mirror: ${cause}`);
    this.#end();
  }

  #end(): void {
    if (!this.#result) return;
    this.#context.meter?.count(this.#result);
    this.#result = undefined;
    this.#mirror.own.inFlight--;
    this.#mirror.all.bytes -= this.#reservedBytes;
    clearTimeout(this.#timer);
    this.#handle?.abort();
    this.#pool?.leave(this);
  }
}
