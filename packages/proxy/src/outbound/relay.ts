import { performance } from 'node:perf_hooks';
import type { Duplex } from 'node:stream';
import { ConclaveError, type ErrorCode, messageOf } from '@conclave/core';
import type { Balancer } from '../balancing/balancer.ts';
import type { Breaker } from '../balancing/breaker.ts';
import type { Target } from '../balancing/target.ts';
import type { Forwarding, ProxyExchange } from '../inbound/exchange.ts';
import { HeaderList } from '../message/header-list.ts';
import { answerLinesToRelay, tokensOf, withoutNamedByConnection } from '../message/hop-by-hop.ts';
import type { Call, Flow, Progress } from './call.ts';
import { Deadline, type Deadlines, type Expiring } from './deadline.ts';
import { failureOf } from './failure.ts';
import type { FailureLog } from './failure-log.ts';
import type { UpstreamLimits } from './limits.ts';
import type { Origin, Waiter } from './origin.ts';
import type { Origins } from './origins.ts';
import { tunnel } from './tunnel.ts';
import { isIdempotent, upstreamRequest } from './upstream-request.ts';

export interface ForwardOptions {
  /** For the head of the answer, in place of `answerTimeoutMs`. */
  readonly timeoutMs?: number | undefined;
  readonly preserveHost?: boolean | undefined;
  readonly breaker?: Breaker | undefined;
}

/** What the requests to one upstream share. */
export interface Course {
  readonly id: string;
  readonly balancer: Balancer;
  readonly origins: Origins;
  readonly limits: UpstreamLimits;
  readonly failures: FailureLog;
  readonly deadlines: Deadlines;
}

const MAX_ATTEMPTS = 4;
/** An upstream need not know `Expect`, and a client need not give up waiting. */
const CONTINUE_AFTER_MS = 1000;

/** Carries one request to an upstream and its answer back, trying again where that is safe. */
export class Relay implements Forwarding, Call, Waiter, Expiring {
  upstreamMs: number | undefined;
  readonly #exchange: ProxyExchange;
  readonly #course: Course;
  readonly #path: string;
  readonly #options: ForwardOptions;
  readonly #deadline: Deadline;
  readonly #startedAt = performance.now();
  #allowedMs: number;
  #target: Target | undefined;
  #origin: Origin | undefined;
  #flow: Flow | undefined;
  #unreached: Target[] | undefined;
  #continueTimer: NodeJS.Timeout | undefined;
  #attempts = 0;
  #afterStale = false;
  #breakerTicket = 0;

  constructor(exchange: ProxyExchange, course: Course, path: string, options: ForwardOptions) {
    this.#exchange = exchange;
    this.#course = course;
    this.#deadline = new Deadline(course.deadlines, this);
    this.#path = path;
    this.#options = options;
    // A gRPC stream sends its head with its first message, whenever that is, and its client sets the deadline.
    const { responseTimeoutMs, streamIdleTimeoutMs } = course.limits;
    this.#allowedMs = options.timeoutMs || (exchange.arrival.grpc ? streamIdleTimeoutMs : responseTimeoutMs);
  }

  get upstream(): string | undefined {
    return this.#target?.endpoint.origin;
  }

  start(): void {
    const exchange = this.#exchange;
    const ticket = this.#options.breaker ? this.#options.breaker.admit() : 0;
    const target = ticket === undefined ? undefined : this.#course.balancer.pick();
    this.#breakerTicket = ticket ?? 0;
    if (!target) {
      exchange.reject(ticket === undefined ? 'circuit_open' : 'no_healthy_upstream');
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
      this.#flow = this.#origin?.send(request, this);
    } catch (error) {
      this.#exchange.crash(error);
    }
  }

  progressed(): void {
    if (this.#origin) this.#deadline.set(performance.now(), this.#allowedMs);
  }

  resume(): void {
    this.progressed();
    this.#flow?.resume();
  }

  cancel(): void {
    if (this.#breakerTicket) this.#options.breaker?.withdraw(this.#breakerTicket);
    this.#breakerTicket = 0;
    this.#deadline.clear();
    clearTimeout(this.#continueTimer);
    this.#flow?.abort();
    this.#leave();
  }

  expired(): void {
    const { answer, body } = this.#exchange;
    if (answer.state !== 'awaited') this.#giveUp('stream_idle');
    else if (!this.#flow) this.#giveUp('upstream_busy');
    // The client is the slow one, which has a limit of its own.
    else if (body?.awaitingClient && !this.#exchange.arrival.grpc) this.progressed();
    else this.#giveUp('upstream_timeout', `after ${this.#allowedMs} ms`);
  }

  informed(status: number, lines: string[]): void {
    if (status === 100 && !this.#exchange.body?.expectsContinue) return;
    if (status !== 101) this.#exchange.answer.inform(status, relayed(new HeaderList(lines)));
  }

  answered(status: number, reason: string | undefined, lines: string[], last: boolean): void {
    const head = new HeaderList(lines);
    const coding = head.joined('transfer-encoding', ',');
    if (status < 200 || status > 599 || (coding !== undefined && coding.toLowerCase() !== 'chunked')) {
      this.#giveUp('upstream_malformed', `status ${status}, transfer coding ${coding ?? 'none'}`);
      return;
    }
    const { method, arrival } = this.#exchange;
    // A stage has made it a HEAD, so the body that the length describes will not come.
    const length = method === 'HEAD' && arrival.method !== 'HEAD' ? '0' : head.header('content-length');
    this.#heard(status);
    try {
      this.#exchange.answer.begin(status, reason, relayed(head), length ? Number(length) : undefined, last);
    } catch (error) {
      this.#exchange.crash(error);
    }
  }

  received(chunk: Buffer): boolean {
    this.progressed();
    return this.#exchange.answer.write(chunk);
  }

  completed(trailers: string[] | undefined): void {
    this.#flow = undefined;
    this.cancel();
    try {
      this.#exchange.answer.end(trailers && answerLinesToRelay(trailers));
    } catch (error) {
      this.#exchange.crash(error);
    }
  }

  switched(lines: string[], socket: Duplex): void {
    const { answer, arrival } = this.#exchange;
    const head = new HeaderList(lines);
    const protocol = head.header('upgrade') ?? '';
    this.#flow = undefined;
    try {
      if (!tokensOf(arrival.upgrade ?? '').includes(protocol.toLowerCase()))
        throw new ConclaveError('upstream_malformed');
      this.#heard(101);
      this.cancel();
      tunnel(
        answer.switchProtocols(relayed(head), protocol),
        socket,
        this.#allowedMs,
        this.#course.deadlines,
        this.#exchange,
      );
    } catch (error) {
      socket.destroy();
      this.#exchange.crash(error);
    }
  }

  failed(error: unknown, progress: Progress): void {
    const code = failureOf(error);
    const cause = error instanceof ConclaveError ? error.detail : messageOf(error);
    this.#flow = undefined;
    this.#leave();
    const next = this.#nextTarget(code, progress);
    if (next === undefined) this.#giveUp(code, cause);
    else {
      if (next !== this.#target) this.#blameTarget(code, cause);
      this.#afterStale = next === this.#target;
      this.#try(next);
    }
  }

  #try(target: Target): void {
    const origin = this.#course.origins.of(target.endpoint);
    this.#attempts++;
    this.#target = target;
    this.#origin = origin;
    if (origin.enter(this)) return;
    this.#origin = undefined;
    this.#giveUp('upstream_busy');
  }

  /** Where to try again, if the upstream cannot have acted on the request or would not mind acting twice. */
  #nextTarget(code: ErrorCode, progress: Progress): Target | undefined {
    const { answer, body, method } = this.#exchange;
    if (answer.state !== 'awaited' || this.#attempts >= MAX_ATTEMPTS || body?.replayable === false) return undefined;
    if (progress === 'sent' || code === 'internal_error') return undefined;
    if (progress === 'stale') return code === 'upstream_reset' && isIdempotent(method) ? this.#target : undefined;
    if (code === 'upstream_reset' && !this.#afterStale) return this.#target;
    this.#unreached = [...(this.#unreached ?? []), this.#target as Target];
    return this.#course.balancer.pick(this.#unreached);
  }

  #heard(status: number): void {
    const now = performance.now();
    this.upstreamMs = now - this.#startedAt;
    this.#allowedMs = this.#course.limits.streamIdleTimeoutMs;
    this.#deadline.set(now, this.#allowedMs);
    this.#target?.health.answered();
    this.#tellBreaker(status < 500);
  }

  #giveUp(code: ErrorCode, cause?: string): void {
    // Once the client has all of its answer, what becomes of the connection is of no interest.
    if (this.#exchange.answer.state !== 'over') {
      this.upstreamMs ??= performance.now() - this.#startedAt;
      this.#blameTarget(code, cause);
      if (code !== 'upstream_busy') this.#tellBreaker(false);
    }
    this.#exchange.reject(code);
  }

  #blameTarget(code: ErrorCode, cause: string | undefined): void {
    const { endpoint, health } = this.#target as Target;
    this.#course.failures.note(this.#course.id, endpoint.origin, code, cause);
    if (this.#exchange.answer.state === 'awaited' && code !== 'upstream_busy' && code !== 'internal_error')
      health.failed();
  }

  #tellBreaker(succeeded: boolean): void {
    if (this.#breakerTicket) this.#options.breaker?.record(this.#breakerTicket, succeeded);
    this.#breakerTicket = 0;
  }

  #leave(): void {
    const origin = this.#origin;
    this.#flow = undefined;
    this.#origin = undefined;
    origin?.leave(this);
  }
}

function relayed(head: HeaderList): string[] {
  return answerLinesToRelay(withoutNamedByConnection(head));
}
