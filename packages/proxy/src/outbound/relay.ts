import { performance } from 'node:perf_hooks';
import type { Duplex } from 'node:stream';
import { ConclaveError, type ErrorCode, messageOf } from '@conclave/core';
import { fingerprintOf } from '../balancing/hash.ts';
import type { Target } from '../balancing/target.ts';
import type { Forwarding, ProxyExchange } from '../exchange/exchange.ts';
import { HeaderList } from '../message/header-list.ts';
import { relayedHeaders, responseHeadersToRelay, tokensOf } from '../message/hop-by-hop.ts';
import type { Release } from '../message/release.ts';
import type { ConnectionPool, Waiter } from '../pool/connection-pool.ts';
import { failureOf, headError } from '../pool/failure.ts';
import type { Progress, RequestHandle, ResponseHandler } from '../transport.ts';
import type { ForwardOptions, UpstreamContext } from './context.ts';
import { Deadline, type Expiring } from './deadline.ts';
import { Retries, type Retrying } from './retries.ts';
import { Tries } from './tries.ts';
import { tunnel } from './tunnel.ts';
import { isIdempotent, upstreamRequest } from './upstream-request.ts';

/** Of a request that no upstream can have acted on, or whose pooled connection was dead. */
const MAX_RESENDS = 3;
/** An upstream may ignore `Expect`, and a client may wait forever, so the gateway then sends the 100 itself. */
const CONTINUE_AFTER_MS = 1000;

/** Carries one request to an upstream and its response back, retrying where that is safe. */
export class Relay implements Forwarding, ResponseHandler, Waiter, Expiring, Retrying {
  upstreamMs: number | undefined;
  readonly #exchange: ProxyExchange;
  readonly #context: UpstreamContext;
  readonly #path: string;
  readonly #options: ForwardOptions;
  readonly #deadline: Deadline;
  readonly #tries: Tries;
  readonly #startedAt = performance.now();
  #allowedMs: number;
  #retries: Retries | undefined;
  #pool: ConnectionPool | undefined;
  #handle: RequestHandle | undefined;
  #continueTimer: NodeJS.Timeout | undefined;
  #resends = 0;
  #afterStale = false;

  constructor(exchange: ProxyExchange, context: UpstreamContext, path: string, options: ForwardOptions) {
    this.#exchange = exchange;
    this.#context = context;
    this.#deadline = new Deadline(context.deadlines, this);
    this.#tries = new Tries(context, options);
    this.#path = path;
    this.#options = options;
    // A gRPC stream sends its head with its first message, whenever that is, and its client sets the deadline.
    const { responseTimeoutMs, streamIdleTimeoutMs } = context.limits;
    this.#allowedMs = options.timeoutMs || (exchange.request.grpc ? streamIdleTimeoutMs : responseTimeoutMs);
  }

  get upstream(): string | undefined {
    return this.#tries.target?.endpoint.origin;
  }

  get target(): string | undefined {
    return this.#tries.target?.label;
  }

  start(): void {
    const exchange = this.#exchange;
    const context = this.#context;
    const target = this.#tries.pick();
    if (!target) {
      if (!this.#fallsBack()) exchange.reject(context.balancer.isDown ? 'no_healthy_upstream' : 'circuit_open');
      return;
    }
    if (context.retry) this.#retries = Retries.for(exchange, context, context.retry, this);
    this.#deadline.set(this.#startedAt, this.#allowedMs);
    if (exchange.body?.expectsContinue)
      this.#continueTimer = setTimeout(() => exchange.bodyWanted(), CONTINUE_AFTER_MS);
    this.#tries.begin(target, this.#startedAt);
    this.#enter(target);
  }

  admitted(): void {
    const preserveHost = this.#options.preserveHost === true;
    const target = this.#tries.target as Target;
    this.#retries?.timeFrom(performance.now());
    try {
      const request = upstreamRequest(this.#exchange, target, this.#path, preserveHost, this.#afterStale);
      this.#handle = this.#pool?.send(request, this);
    } catch (error) {
      this.#exchange.crash(error);
    }
  }

  progressed(): void {
    if (!this.#pool) return;
    const now = performance.now();
    this.#deadline.set(now, this.#allowedMs);
    if (this.#handle) this.#retries?.timeFrom(now);
  }

  resume(): void {
    this.progressed();
    this.#handle?.resume();
  }

  cancel(): void {
    this.#tries.withdraw();
    this.#retries?.stop();
    this.#deadline.clear();
    clearTimeout(this.#continueTimer);
    this.#handle?.abort();
    this.#leave();
  }

  expired(): void {
    if (this.#exchange.hasResponse) this.#fail('stream_idle');
    else if (this.#handle) this.tryExpired(this.#allowedMs);
    else this.#fail('upstream_busy');
  }

  tryExpired(afterMs: number): void {
    const { body, request } = this.#exchange;
    // The delay is the client's, and the body timeout covers that.
    if (body?.awaitingClient && !request.grpc) this.progressed();
    else this.#fail('upstream_timeout', `after ${afterMs} ms`);
  }

  tryAgain(target: Target): void {
    this.#afterStale = false;
    this.#tries.begin(target, performance.now());
    this.#enter(target);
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
    const now = performance.now();
    this.#tries.responded(status, now);
    if (this.#retries?.appliesTo(status) && this.#retry()) return;
    if ((status >= 500 || status === 429) && this.#fallsBack()) return;
    try {
      this.#accept(status, now);
      this.#exchange.sink.begin(status, reason, relayedHeaders(head), length ? Number(length) : undefined, last);
    } catch (error) {
      this.#exchange.crash(error);
    }
  }

  onData(chunk: Buffer, release?: Release): boolean {
    const { chain, response } = this.#exchange;
    this.progressed();
    // An interceptor may keep the chunk.
    return chain ? chain.write(chunk) : response.write(chunk, release);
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
      const now = performance.now();
      this.#tries.responded(101, now);
      this.#accept(101, now);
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
    const { hasResponse, body, method } = this.#exchange;
    const mayResend = !hasResponse && this.#resends < MAX_RESENDS && body?.replayable !== false;
    const isUnsent = progress === 'unsent' && code !== 'internal_error';
    const wasDead =
      code === 'upstream_reset' && (isUnsent ? !this.#afterStale : progress === 'stale' && isIdempotent(method));
    if (mayResend && wasDead) {
      this.#resends++;
      this.#afterStale = true;
      this.#enter(this.#tries.target as Target);
    } else this.#fail(code, cause, mayResend && isUnsent);
  }

  #enter(target: Target): void {
    const pool = this.#context.pools.of(target.endpoint);
    this.#pool = pool;
    target.health.active++;
    if (pool.enter(this)) return;
    target.health.active--;
    this.#pool = undefined;
    this.#fail('upstream_busy');
  }

  /** From here on the response is the client's, and nothing is retried. */
  #accept(status: number, now: number): void {
    this.upstreamMs = now - this.#startedAt;
    this.#allowedMs = this.#context.limits.streamIdleTimeoutMs;
    this.#deadline.set(now, this.#allowedMs);
    this.#retries?.stop();
    this.#retries = undefined;
    if (status < 500) this.#options.onServed?.(fingerprintOf((this.#tries.target as Target).id));
  }

  #fail(code: ErrorCode, cause?: string, isUnsent = false): void {
    // Once the client has its whole response, a failure of the connection does not count.
    if (this.#exchange.response.state !== 'over') {
      this.#tries.failed(code, cause);
      if (isUnsent && this.#resendElsewhere()) return;
      if (code !== 'upstream_busy' && code !== 'internal_error' && this.#retry()) return;
      if (code !== 'internal_error' && this.#fallsBack()) return;
      this.upstreamMs ??= performance.now() - this.#startedAt;
    }
    this.#exchange.reject(code);
  }

  #resendElsewhere(): boolean {
    this.#tries.avoidTarget();
    const other = this.#tries.pick();
    if (!other) return false;
    this.#resends++;
    this.tryAgain(other);
    return true;
  }

  /** Gives up the running try, if another is to follow. */
  #retry(): boolean {
    if (!this.#retries) return false;
    this.#tries.avoidTarget();
    if (!this.#retries.schedule(this.#tries, this.#deadline.dueAt - performance.now())) return false;
    this.#handle?.abort();
    this.#leave();
    return true;
  }

  /** Gives the request up for good, if its caller has another upstream for it. */
  #fallsBack(): boolean {
    const exchange = this.#exchange;
    const { fallBack } = this.#options;
    if (!fallBack || exchange.hasResponse) return false;
    this.cancel();
    exchange.forwarding = undefined;
    fallBack().catch((error: unknown) => exchange.crash(error));
    return true;
  }

  #leave(): void {
    const pool = this.#pool;
    this.#handle = undefined;
    if (!pool) return;
    this.#pool = undefined;
    (this.#tries.target as Target).health.active--;
    this.#retries?.stopTiming();
    pool.leave(this);
  }
}
