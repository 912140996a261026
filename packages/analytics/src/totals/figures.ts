import { type RequestResult, resultOfError } from '@conclave/core';
import type { Labels } from './layout.ts';
import {
  addSums,
  BYTES_IN,
  BYTES_OUT,
  FORWARDED,
  histogramOf,
  noSums,
  REQUESTS,
  type Sums,
  TOTAL_MICROS,
  UPSTREAM_MICROS,
  upperBoundMs,
} from './sums.ts';

type Milliseconds = number | null;

export interface Figures {
  readonly requests: number;
  readonly client_errors: number;
  readonly server_errors: number;
  /** Requests with a `reason`: the gateway rejected them, or could not complete them. */
  readonly refused: number;
  /** They add up to `requests`. */
  readonly results: Readonly<Record<RequestResult, number>>;
  /** The parts of `results.upstream` with a 4xx and with a 5xx. */
  readonly upstream_client_errors: number;
  readonly upstream_server_errors: number;
  readonly bytes_in: number;
  readonly bytes_out: number;
  readonly latency_ms: Readonly<Record<'mean' | 'p50' | 'p90' | 'p95' | 'p99', Milliseconds>>;
  readonly gateway_mean_ms: Milliseconds;
  readonly upstream_mean_ms: Milliseconds;
}

const rounded = (ms: number): number => Math.round(ms * 1000) / 1000;
const meanMs = (micros: number, count: number): Milliseconds => (count > 0 ? rounded(micros / count / 1000) : null);

/** Rows added together. */
export class Aggregate {
  readonly #sums = noSums();
  #clientErrors = 0;
  #serverErrors = 0;
  readonly #results = { upstream: 0, gateway: 0, rejected: 0, failed: 0, abandoned: 0 };
  #upstreamClientErrors = 0;
  #upstreamServerErrors = 0;

  get requests(): number {
    return this.#sum(REQUESTS);
  }

  add({ status, reason }: Labels, sums: Readonly<Sums>): void {
    const requests = sums[REQUESTS] as number;
    addSums(this.#sums, sums);
    if (status[0] === '4') this.#clientErrors += requests;
    if (status[0] === '5') this.#serverErrors += requests;
    if (reason) {
      this.#results[resultOfError(reason, Number(status))] += requests;
      return;
    }
    // Every release has stored these, so results need no label of their own.
    const forwarded = sums[FORWARDED] as number;
    this.#results.upstream += forwarded;
    this.#results.gateway += requests - forwarded;
    if (status[0] === '4') this.#upstreamClientErrors += forwarded;
    if (status[0] === '5') this.#upstreamServerErrors += forwarded;
  }

  figures(): Figures {
    const { requests } = this;
    const histogram = histogramOf(this.#sums);
    const at = (share: number): Milliseconds => percentile(histogram, requests * share);
    const [total, upstream] = [this.#sum(TOTAL_MICROS), this.#sum(UPSTREAM_MICROS)];
    return {
      requests,
      client_errors: this.#clientErrors,
      server_errors: this.#serverErrors,
      refused: requests - this.#results.upstream - this.#results.gateway,
      results: { ...this.#results },
      upstream_client_errors: this.#upstreamClientErrors,
      upstream_server_errors: this.#upstreamServerErrors,
      bytes_in: this.#sum(BYTES_IN),
      bytes_out: this.#sum(BYTES_OUT),
      latency_ms: { mean: meanMs(total, requests), p50: at(0.5), p90: at(0.9), p95: at(0.95), p99: at(0.99) },
      gateway_mean_ms: meanMs(Math.max(0, total - upstream), requests),
      upstream_mean_ms: meanMs(upstream, this.#sum(FORWARDED)),
    };
  }

  histogram(): { up_to_ms: number; requests: number }[] {
    return histogramOf(this.#sums).map(([bucket, requests]) => ({ up_to_ms: rounded(upperBoundMs(bucket)), requests }));
  }

  #sum(index: number): number {
    return this.#sums[index] as number;
  }
}

/** Interpolates linearly within a bucket. */
function percentile(histogram: readonly (readonly [number, number])[], rank: number): Milliseconds {
  let below = 0;
  for (const [bucket, count] of histogram) {
    const [lower, upper] = [upperBoundMs(bucket - 1), upperBoundMs(bucket)];
    if (below + count >= rank) return rounded(lower + ((upper - lower) * (rank - below)) / count);
    below += count;
  }
  return null;
}
