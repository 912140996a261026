import { performance } from 'node:perf_hooks';
import type { ErrorCode } from '@conclave/core';
import type { Breaker } from '../balancing/breaker.ts';
import type { Target } from '../balancing/target.ts';
import type { ForwardOptions, UpstreamContext } from './context.ts';

/** Chooses the targets of one request, and tells each one's health, breaker and meter how its try went. */
export class Tries {
  /** Of the latest try that has begun. */
  target: Target | undefined;
  readonly #context: UpstreamContext;
  readonly #options: ForwardOptions;
  #failed: Target[] | undefined;
  #breaker: Breaker | undefined;
  #permit = 0;
  /** Negative once the try's result is counted. */
  #begunAt = -1;

  constructor(context: UpstreamContext, options: ForwardOptions) {
    this.#context = context;
    this.#options = options;
  }

  /** A target that has not failed this request. */
  pick(): Target | undefined {
    const target = this.#context.balancer.pick(this.#options, this.#failed);
    if (target) this.reserve(target);
    return target;
  }

  /** `reserve` must follow at once, if the retry is made. */
  pickForRetry(): Target | undefined {
    return this.#context.balancer.pickForRetry(this.#options, this.#failed);
  }

  /** Takes the permit of the target's breaker, which the balancer has found willing. */
  reserve(target: Target): void {
    this.#breaker = this.#options.breaker?.of(target);
    this.#permit = this.#breaker?.admit() ?? 0;
  }

  begin(target: Target, now: number): void {
    this.target = target;
    this.#begunAt = now;
  }

  responded(status: number, now: number): void {
    const target = this.target as Target;
    target.health.noteTry(status, now);
    if (target.health.responded(status)) this.#ejected();
    target.meter?.tried(status, now - this.#begunAt);
    this.#settle(status < 500);
  }

  failed(code: ErrorCode, cause: string | undefined): void {
    const { endpoint, health, meter } = this.target as Target;
    this.#context.failures.note(this.#context.id, endpoint.origin, code, cause);
    // A full queue is this node's doing, and a failure in mid-body comes after the try was counted.
    if (this.#begunAt < 0 || code === 'upstream_busy') return;
    if (code !== 'internal_error') {
      const now = performance.now();
      health.noteTry(0, now);
      if (health.failed()) this.#ejected();
      meter?.tried(undefined, now - this.#begunAt);
    }
    this.#settle(false);
  }

  /** Later picks avoid the latest target. */
  avoidTarget(): void {
    this.#failed = [...(this.#failed ?? []), this.target as Target];
  }

  /** The request has ended without showing whether the reserved target works. */
  withdraw(): void {
    this.#breaker?.withdraw(this.#permit);
    this.#breaker = undefined;
  }

  #ejected(): void {
    const { label, health, meter } = this.target as Target;
    meter?.ejected();
    this.#context.failures.noteEjection(this.#context.id, label, health.ejection.forMs);
  }

  #settle(succeeded: boolean): void {
    this.#begunAt = -1;
    this.#breaker?.record(this.#permit, succeeded);
    this.#breaker = undefined;
  }
}
