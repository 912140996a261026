// https://www.w3.org/TR/trace-context/
import { randomFillSync } from 'node:crypto';
import type { ObservedRequest, TraceContext } from '@conclave/core';

export interface Sampling {
  /** The share of traces that are sampled, from 0 to 1. */
  readonly rate: number;
  /** Follow the caller's sampling decision, if it sends one. */
  readonly parentBased: boolean;
}

const TRACEPARENT = /^(?!ff)([\da-f]{2})-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(-.*)?$/;
const POOL_BYTES = 4096;

/** Continues the caller's trace, or begins a new trace if the caller sent no valid `traceparent`. */
export class TraceContexts {
  readonly #sampling: Sampling;
  readonly #pool = Buffer.alloc(POOL_BYTES);
  #used = POOL_BYTES;

  constructor(sampling: Sampling) {
    this.#sampling = sampling;
  }

  of(request: Pick<ObservedRequest, 'header'>): TraceContext {
    const { rate, parentBased } = this.#sampling;
    const match = TRACEPARENT.exec(request.header('traceparent') ?? '');
    // Only a later version may have more fields.
    const [, , given, parentId, flags = '00'] = match && !(match[1] === '00' && match[5]) ? match : [];
    const traceId = given ?? this.#randomHex(16);
    const spanId = this.newSpanId();
    // The id decides, so that every node samples the same traces.
    const sampled =
      given && parentBased
        ? Number.parseInt(flags, 16) % 2 === 1
        : Number.parseInt(traceId.slice(-8), 16) < rate * 2 ** 32;
    const traceparent = `00-${traceId}-${spanId}-${sampled ? '01' : '00'}`;
    return { traceId, spanId, parentId, sampled, traceparent, tracestate: given && request.header('tracestate') };
  }

  newSpanId(): string {
    return this.#randomHex(8);
  }

  #randomHex(bytes: number): string {
    if (this.#used + bytes > POOL_BYTES) {
      randomFillSync(this.#pool);
      this.#used = 0;
    }
    this.#used += bytes;
    return this.#pool.toString('hex', this.#used - bytes, this.#used);
  }
}
