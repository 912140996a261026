import { performance } from 'node:perf_hooks';
import type { Duplex } from 'node:stream';
import { ConclaveError, type ErrorCode, messageOf } from '@conclave/core';
import type { Balancer } from '../balancing/balancer.ts';
import type { Breaker } from '../balancing/breaker.ts';
import type { Target } from '../balancing/target.ts';
import type { Forwarding, ProxyExchange } from '../exchange/exchange.ts';
import { HeaderList } from '../message/header-list.ts';
import { relayedHeaders, responseHeadersToRelay, tokensOf } from '../message/hop-by-hop.ts';
import type { ConnectionPool, Waiter } from '../pool/connection-pool.ts';
import type { ConnectionPools } from '../pool/connection-pools.ts';
import { failureOf, headError } from '../pool/failure.ts';
import type { Progress, RequestHandle, ResponseHandler } from '../transport.ts';
import type { UpstreamLimits } from '../upstream-limits.ts';
import { Deadline, type Deadlines, type Expiring } from './deadline.ts';
import type { FailureLog } from './failure-log.ts';
import { tunnel } from './tunnel.ts';
import { isIdempotent, upstreamRequest } from './upstream-request.ts';

export interface ForwardOptions {
  /** For the head of the response, in place of `responseTimeoutMs`. */
  readonly timeoutMs?: number | undefined;
  readonly preserveHost?: boolean | undefined;
  readonly breaker?: Breaker | undefined;
}

/** What the requests to one upstream share. */
export interface UpstreamContext {
  readonly id: string;
  readonly balancer: Balancer;
  readonly pools: ConnectionPools;
  readonly limits: UpstreamLimits;
  readonly failures: FailureLog;
  readonly deadlines: Deadlines;
}

const MAX_ATTEMPTS = 4;
/** An upstream may ignore `Expect`, and a client may wait forever, so the gateway then sends the 100 itself. */
const CONTINUE_AFTER_MS = 1000;

/** Carries one request to an upstream and its response back, retrying where that is safe. */
export class Relay implements Forwarding, ResponseHandler, Waiter, Expiring {
  upstreamMs: number | undefined;
  readonly #exchange: ProxyExchange;
  readonly #context: UpstreamContext;
  readonly #path: string;
  readonly #options: ForwardOptions;
  readonly #deadline: Deadline;
  readonly #startedAt = performance.now();
  #allowedMs: number;
  #target: Target | undefined;
  #pool: ConnectionPool | undefined;
  #handle: RequestHandle | undefined;
  #unreached: Target[] | undefined;
  #continueTimer: NodeJS.Timeout | undefined;
  #attempts = 0;
  #afterStale = false;
  #breakerPermit = 0;

  constructor(exchange: ProxyExchange, context: UpstreamContext, path: string, options: ForwardOptions) {
    this.#exchange = exchange;
    this.#context = context;
    this.#deadline = new Deadline(context.deadlines, this);
    this.#path = path;
    this.#options = options;
    // A gRPC stream sends its head with its first message, whenever that is, and its client sets the deadline.
    const { responseTimeoutMs, streamIdleTimeoutMs } = context.limits;
    this.#allowedMs = options.timeoutMs || (exchange.request.grpc ? streamIdleTimeoutMs : responseTimeoutMs);
  }

  get upstream(): string | undefined {
    return this.#target?.endpoint.origin;
  }

  start(): void {
    const exchange = this.#exchange;
    const permit = this.#options.breaker ? this.#options.breaker.admit() : 0;
    const target = permit === undefined ? undefined : this.#context.balancer.pick();
    this.#breakerPermit = permit ?? 0;
    if (!target) {
      exchange.reject(permit === undefined ? 'circuit_open' : 'no_healthy_upstream');
      return;
    }
    this.#deadline.set(this.#startedAt, this.#allowedMs);
    if (exchange.body?.expectsContinue)
      this.#continueTimer = setTimeout(() => exchange.bodyWanted(), CONTINUE_AFTER_MS);
    this.#try(target);
  }

  admitted(): void {
    const preserveHost = this.#options.preserveHost === true;
    try {
      const request = upstreamRequest(
        this.#exchange,
        this.#target as Target,
        this.#path,
        preserveHost,
        this.#afterStale,
      );
      this.#handle = this.#pool?.send(request, this);
    } catch (error) {
      this.#exchange.crash(error);
    }
  }

  progressed(): void {
    if (this.#pool) this.#deadline.set(performance.now(), this.#allowedMs);
  }

  resume(): void {
    this.progressed();
    this.#handle?.resume();
  }

  cancel(): void {
    if (this.#breakerPermit) this.#options.breaker?.withdraw(this.#breakerPermit);
    this.#breakerPermit = 0;
    this.#deadline.clear();
    clearTimeout(this.#continueTimer);
    this.#handle?.abort();
    this.#leave();
  }

  expired(): void {
    const { hasResponse, body } = this.#exchange;
    if (hasResponse) this.#fail('stream_idle');
    else if (!this.#handle) this.#fail('upstream_busy');
    // The delay is the client's, and the body timeout covers that.
    else if (body?.awaitingClient && !this.#exchange.request.grpc) this.progressed();
    else this.#fail('upstream_timeout', `after ${this.#allowedMs} ms`);
  }

  onInterim(status: number, rawHeaders: string[]): void {
    if (status === 100 && !this.#exchange.body?.expectsContinue) return;
    if (status !== 101) this.#exchange.response.inform(status, relayedHeaders(new HeaderList(rawHeaders)));
  }

  onHead(status: number, reason: string | undefined, rawHeaders: string[], last: boolean): void {
    const head = new HeaderList(rawHeaders);
    const invalid = headError(status, head);
    if (invalid) {
      this.#fail('upstream_malformed', invalid);
      return;
    }
    const { method, request } = this.#exchange;
    // A feature has changed the method to HEAD, so the body that the length describes will not come.
    const length = method === 'HEAD' && request.method !== 'HEAD' ? '0' : head.header('content-length');
    this.#onUpstreamHead(status);
    try {
      this.#exchange.sink.begin(status, reason, relayedHeaders(head), length ? Number(length) : undefined, last);
    } catch (error) {
      this.#exchange.crash(error);
    }
  }

  onData(chunk: Buffer): boolean {
    this.progressed();
    return this.#exchange.sink.write(chunk);
  }

  onComplete(trailers: string[] | undefined): void {
    this.#handle = undefined;
    this.cancel();
    try {
      this.#exchange.sink.end(trailers && responseHeadersToRelay(trailers));
    } catch (error) {
      this.#exchange.crash(error);
    }
  }

  onUpgrade(rawHeaders: string[], socket: Duplex): void {
    const { response, request, chain } = this.#exchange;
    const head = new HeaderList(rawHeaders);
    const protocol = head.header('upgrade') ?? '';
    this.#handle = undefined;
    try {
      if (!tokensOf(request.upgrade ?? '').includes(protocol.toLowerCase()))
        throw new ConclaveError('upstream_malformed');
      this.#onUpstreamHead(101);
      this.cancel();
      const open = (headers: string[]): void => {
        if (socket.destroyed) throw new ConclaveError('upstream_reset');
        const client = response.switchProtocols(headers, protocol);
        tunnel(client, socket, this.#allowedMs, this.#context.deadlines, this.#exchange);
      };
      if (chain) chain.beginUpgrade(relayedHeaders(head), socket, open);
      else open(relayedHeaders(head));
    } catch (error) {
      socket.destroy();
      this.#exchange.crash(error);
    }
  }

  onError(error: unknown, progress: Progress): void {
    const code = failureOf(error);
    const cause = error instanceof ConclaveError ? error.detail : messageOf(error);
    this.#handle = undefined;
    this.#leave();
    const next = this.#nextTarget(code, progress);
    if (next === undefined) this.#fail(code, cause);
    else {
      if (next !== this.#target) this.#recordFailure(code, cause);
      this.#afterStale = next === this.#target;
      this.#try(next);
    }
  }

  #try(target: Target): void {
    const pool = this.#context.pools.of(target.endpoint);
    this.#attempts++;
    this.#target = target;
    this.#pool = pool;
    if (pool.enter(this)) return;
    this.#pool = undefined;
    this.#fail('upstream_busy');
  }

  /** The target for a retry, if the upstream cannot have acted on the request or the request is idempotent. */
  #nextTarget(code: ErrorCode, progress: Progress): Target | undefined {
    const { hasResponse, body, method } = this.#exchange;
    if (hasResponse || this.#attempts >= MAX_ATTEMPTS || body?.replayable === false) return undefined;
    if (progress === 'sent' || code === 'internal_error') return undefined;
    if (progress === 'stale') return code === 'upstream_reset' && isIdempotent(method) ? this.#target : undefined;
    if (code === 'upstream_reset' && !this.#afterStale) return this.#target;
    this.#unreached = [...(this.#unreached ?? []), this.#target as Target];
    return this.#context.balancer.pick(this.#unreached);
  }

  #onUpstreamHead(status: number): void {
    const now = performance.now();
    this.upstreamMs = now - this.#startedAt;
    this.#allowedMs = this.#context.limits.streamIdleTimeoutMs;
    this.#deadline.set(now, this.#allowedMs);
    this.#target?.health.responded();
    this.#recordInBreaker(status < 500);
  }

  #fail(code: ErrorCode, cause?: string): void {
    // Once the client has its whole response, a failure of the connection does not count.
    if (this.#exchange.response.state !== 'over') {
      this.upstreamMs ??= performance.now() - this.#startedAt;
      this.#recordFailure(code, cause);
      if (code !== 'upstream_busy') this.#recordInBreaker(false);
    }
    this.#exchange.reject(code);
  }

  #recordFailure(code: ErrorCode, cause: string | undefined): void {
    const { endpoint, health } = this.#target as Target;
    this.#context.failures.note(this.#context.id, endpoint.origin, code, cause);
    if (!this.#exchange.hasResponse && code !== 'upstream_busy' && code !== 'internal_error') health.failed();
  }

  #recordInBreaker(succeeded: boolean): void {
    if (this.#breakerPermit) this.#options.breaker?.record(this.#breakerPermit, succeeded);
    this.#breakerPermit = 0;
  }

  #leave(): void {
    const pool = this.#pool;
    this.#handle = undefined;
    this.#pool = undefined;
    pool?.leave(this);
  }
}
