// How use is stored for invoices. Each process appends batches to one log, and the log is compacted into rollups by
// month. All of it is in one slot of a Redis Cluster, so a failover takes it all back to the same moment.
import type { Cost } from '@conclave/core';

const PREFIX = '{conclave.usage}';

export const USAGE_LOG = `${PREFIX}.log`;
export const COMPACTION_LOCK = `${PREFIX}.lock`;
/** An index of the ids of `Gap`s. */
export const GAPS = `${PREFIX}.gaps`;

export const gapName = (id: string): string => `${PREFIX}.gap.${id}`;
/** How far the batches of one process have come. */
export const progressName = (run: string): string => `${PREFIX}.progress.${run}`;
export const rollupName = (month: string, shard: number): string => `${PREFIX}.month.${month}.${shard}`;
/** Changes with its rollup, so that a commit need not compare the rollup itself. */
export const versionName = (rollup: string): string => `${rollup}.version`;

export const SHARDS = 64;
export const MONTHS_KEPT = 13;
export const KEPT_MS = (MONTHS_KEPT + 1) * 31 * 86_400_000;

/** Stored in this order; add to the end only. Money is in millionths. */
export const MEASURES = [
  'requests',
  'tokens',
  'usd',
  'input_tokens',
  'cached_tokens',
  'output_tokens',
  'estimated_requests',
  'excess_requests',
  'excess_tokens',
  'excess_usd',
  'unpriced_requests',
] as const;

export type Measure = (typeof MEASURES)[number];

/** `generation` is the tenant's, or null for a caller that belongs to no tenant's record. */
export type Names = readonly [tenant: string, generation: number | null, api: string, key: string, model: string];

/** In place of the key and the model of rows beyond a bound. */
export const OTHER = '{other}';

/** `Names` in JSON, and then each measure. Zeros at the end may be left out. */
export type Row = [name: string, ...figures: number[]];

export interface Batch {
  readonly format: 1;
  readonly month: string;
  readonly rows: readonly Row[];
}

/** Use that may be missing: what a process has not written yet, or what the store has lost. */
export interface Gap {
  readonly format: 1;
  readonly node: string;
  readonly isLost?: boolean;
  /** All that the process counted before `from` is written. `to` is when it last wrote this. */
  readonly from: number;
  readonly to: number;
  readonly most: Cost;
}

export const monthOf = (moment: number): string => new Date(moment).toISOString().slice(0, 7);

/** When the month starts that comes `later` months after this one. */
export function startOf(month: string, later = 0): number {
  return Date.UTC(Number(month.slice(0, 4)), Number(month.slice(5)) - 1 + later);
}

/** FNV-1a. */
export function shardOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return (hash >>> 16) % SHARDS;
}

export function addFigures(sums: number[], figures: readonly number[]): number[] {
  for (let at = 0; at < figures.length; at++) sums[at] = (sums[at] ?? 0) + (figures[at] as number);
  return sums;
}
