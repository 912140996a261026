import type { CacheOutcome, FeatureMetrics, Meter, Meters, Outcome, UpstreamMeters } from '@conclave/core';
import { FeatureSeries } from './feature-metrics.ts';
import { emptyHistogram, observe } from './histogram.ts';
import { type ApiCounts, emptySnapshot, type MetricsSnapshot, sumOf } from './snapshot.ts';
import { UpstreamMetrics } from './upstream-metrics.ts';

/** No API can have these ids. */
const NO_API = '{none}';
const OTHER_APIS = '{other}';
const LAG_PROBE_MS = 100;

class ApiMeter implements Meter {
  readonly #claim: () => ApiCounts;
  #counts: ApiCounts | undefined;

  /** The API's series are claimed at its first request, so an idle API uses none. */
  constructor(claim: () => ApiCounts) {
    this.#claim = claim;
  }

  count({ status, totalMs, bytesIn, bytesOut }: Outcome, cacheOutcome?: CacheOutcome): void {
    this.#counts ??= this.#claim();
    const counts = this.#counts;
    const digit = Math.floor(status / 100);
    counts.statuses[digit] = (counts.statuses[digit] as number) + 1;
    counts.bytesIn += bytesIn;
    counts.bytesOut += bytesOut;
    observe(counts.latency, totalMs);
    if (!cacheOutcome) return;
    counts.cache ??= {};
    counts.cache[cacheOutcome] = (counts.cache[cacheOutcome] ?? 0) + 1;
  }
}

export interface RequestCounts {
  readonly inFlight: number;
  readonly ended: number;
}

/** The counters of one process. */
export class ProcessMetrics implements Meters {
  readonly live: MetricsSnapshot = emptySnapshot();
  readonly upstreams: UpstreamMeters;
  readonly features: FeatureMetrics = new FeatureSeries(this.live.features);
  readonly #maxApis: number;
  readonly #named = new Set<string>();
  readonly #unrouted = new ApiMeter(() => this.#countsOf(NO_API));
  readonly #lagProbe: NodeJS.Timeout;
  #ended = 0;

  constructor(maxApis: number) {
    this.#maxApis = maxApis;
    this.upstreams = new UpstreamMetrics(this.live.upstreams, maxApis);
    let last = performance.now();
    this.#lagProbe = setInterval(() => {
      const now = performance.now();
      observe(this.live.eventLoopLag, Math.max(0, now - last - LAG_PROBE_MS));
      last = now;
    }, LAG_PROBE_MS).unref();
  }

  /** Unlike a snapshot, this costs the same for any number of APIs. */
  get requests(): RequestCounts {
    return { inFlight: this.live.inFlight, ended: this.#ended };
  }

  of(apiId: string): Meter {
    return new ApiMeter(() => {
      if (this.#named.size < this.#maxApis) this.#named.add(apiId);
      return this.#countsOf(this.#named.has(apiId) ? apiId : OTHER_APIS);
    });
  }

  forget(apiId: string): void {
    this.#named.delete(apiId);
    delete this.live.apis[apiId];
    this.features.forget('api', apiId);
  }

  count(meter: Meter | undefined, outcome: Outcome, cacheOutcome?: CacheOutcome): void {
    const { live } = this;
    this.#ended++;
    const { error, totalMs, upstreamMs } = outcome;
    (meter ?? this.#unrouted).count(outcome, cacheOutcome);
    if (error) live.reasons[error] = (live.reasons[error] ?? 0) + 1;
    if (upstreamMs !== undefined) observe(live.upstreamLatency, upstreamMs);
    observe(live.gatewayLatency, Math.max(0, totalMs - (upstreamMs ?? 0)));
  }

  snapshot(): MetricsSnapshot {
    const { user, system } = process.cpuUsage();
    return { ...sumOf([this.live]), residentBytes: process.memoryUsage.rss(), cpuSeconds: (user + system) / 1e6 };
  }

  close(): void {
    clearInterval(this.#lagProbe);
  }

  #countsOf(label: string): ApiCounts {
    const { apis } = this.live;
    apis[label] ??= {
      statuses: Array.from({ length: 10 }, () => 0),
      latency: emptyHistogram(),
      bytesIn: 0,
      bytesOut: 0,
    };
    return apis[label];
  }
}
