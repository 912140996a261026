import type { UpstreamCount } from '@conclave/core';
import { emptyHistogram, type Histogram } from './histogram.ts';

export interface ApiCounts {
  /** By the first digit of the status. */
  readonly statuses: number[];
  readonly latency: Histogram;
  /** By outcome. */
  cache?: Record<string, number>;
  bytesIn: number;
  bytesOut: number;
}

export interface TargetCounts {
  /** By the first digit of the status, with 0 for no response. */
  readonly statuses: number[];
  readonly latency: Histogram;
  ejections: number;
}

export interface UpstreamCounts {
  readonly events: Partial<Record<UpstreamCount, number>>;
  readonly targets: Record<string, TargetCounts>;
}

/** Records that were lost. */
export interface Drops {
  /** Trimmed from the log in the store, at its cap. */
  log: number;
  /** The part of `log` that was not yet in the totals. */
  uncounted: number;
  /** Dropped from this process's buffer while the store was unavailable. */
  buffer: number;
}

export interface PurgeReport {
  readonly bytes: number;
  /** The totals, and each sink. `failures`, and the records that a sink `rejected`, are this node's. */
  readonly readers: readonly {
    readonly name: string;
    readonly records: number;
    readonly failures: number;
    readonly rejected: number;
  }[];
}

export interface StoreCounts {
  readonly latency: Histogram;
  failures: number;
}

/** What one process has counted. It is plain JSON, and the snapshots of several processes add up. */
export interface MetricsSnapshot {
  readonly apis: Record<string, ApiCounts>;
  readonly upstreams: Record<string, UpstreamCounts>;
  /** By metric, and then by the JSON list of a series' label values. A counter is a list of one number. */
  readonly features: Record<string, Record<string, number[]>>;
  readonly reasons: Record<string, number>;
  readonly upstreamLatency: Histogram;
  readonly gatewayLatency: Histogram;
  readonly eventLoopLag: Histogram;
  readonly stores: Record<string, StoreCounts>;
  readonly drops: Drops;
  droppedSpans: number;
  inFlight: number;
  residentBytes: number;
  cpuSeconds: number;
}

export function emptySnapshot(): MetricsSnapshot {
  return {
    // An API may be named `__proto__`.
    apis: Object.create(null),
    upstreams: Object.create(null),
    features: {},
    reasons: {},
    upstreamLatency: emptyHistogram(),
    gatewayLatency: emptyHistogram(),
    eventLoopLag: emptyHistogram(),
    stores: {},
    drops: { log: 0, uncounted: 0, buffer: 0 },
    droppedSpans: 0,
    inFlight: 0,
    residentBytes: 0,
    cpuSeconds: 0,
  };
}

export function sumOf(snapshots: readonly MetricsSnapshot[]): MetricsSnapshot {
  return snapshots.reduce<unknown>(added, emptySnapshot()) as MetricsSnapshot;
}

function added(sum: unknown, more: unknown): unknown {
  if (typeof more === 'number') return Number(sum ?? 0) + more;
  // A target may be named `__proto__` too.
  const parts = (sum ?? (Array.isArray(more) ? [] : Object.create(null))) as Record<string, unknown>;
  for (const [name, part] of Object.entries(more as object)) parts[name] = added(parts[name], part);
  return parts;
}
