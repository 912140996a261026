// Totals are rows of sums, named by their labels. Each row is stored twice: without the key, so that most queries read
// little, and with the key. Both kinds are spread over a fixed number of shards, so that neither the number of writes
// nor the size of one value grows much with the number of keys.
//
// A request that went upstream also counts in a shard of targets, whose rows have the target in the place of the key.
// Releases that know no targets never read those shards.
//
// A purge appends one delta to each shard that it touches. From time to time a shard's deltas are compacted into its
// rollups: one for each minute, hour and day.
import { crc32 } from 'node:zlib';
import { type Entry, isAfter, type LogEntry, parseVersioned } from '@conclave/store';
import { addSums, type Sums } from './sums.ts';

export interface Labels {
  readonly status: string;
  readonly reason: string;
  readonly key: string;
  readonly api: string;
  readonly tenant: string;
  /** Set only on the day that the tenant was created under a deleted tenant's id. */
  readonly generation?: number | undefined;
}

export type Row = readonly [name: string, sums: Sums];

export interface Delta {
  readonly format: 1;
  readonly minutes: readonly (readonly [start: number, rows: readonly Row[]])[];
}

export interface Rollup {
  readonly format: 1;
  /** The log position of the last delta that the rollup includes. */
  readonly through?: string | undefined;
  readonly rows: readonly Row[];
}

export const API_SHARDS = Array.from({ length: 8 }, (_, at) => `apis${at}`);
export const KEY_SHARDS = Array.from({ length: 32 }, (_, at) => `keys${at}`);
export const TARGET_SHARDS = Array.from({ length: 4 }, (_, at) => `targets${at}`);

export const targetShardOf = (target: string): string => TARGET_SHARDS[crc32(target) % TARGET_SHARDS.length] as string;
export const apiShardOf = (name: string): string => API_SHARDS[crc32(name) % API_SHARDS.length] as string;
export const keyShardOf = (key: string): string => KEY_SHARDS[crc32(key) % KEY_SHARDS.length] as string;

const GENERATION = '\u001fgeneration ';

/** Only a tenant's id can hold any character, so it comes last. */
export function nameOf({ status, reason, key, api, tenant, generation }: Labels): string {
  return `${status}\t${reason}\t${key}\t${api}\t${tenant}${generation ? GENERATION + generation : ''}`;
}

export function labelsOf(name: string): Labels {
  const [status = '', reason = '', key = '', api = '', ...rest] = name.split('\t');
  const [tenant = '', generation] = rest.join('\t').split(GENERATION);
  return { status, reason, key, api, tenant, generation: generation ? Number(generation) : undefined };
}

export function addRow(rows: Map<string, Sums>, name: string, sums: Readonly<Sums>): void {
  const known = rows.get(name);
  if (known) addSums(known, sums);
  else rows.set(name, sums.slice());
}

export function rollupIn(entry: Entry | undefined): Rollup {
  return entry ? parseVersioned<Rollup>(entry.value, 1, 'a rollup of totals') : { format: 1, rows: [] };
}

export function deltaIn({ value }: LogEntry): Delta {
  return parseVersioned<Delta>(value, 1, 'a delta of totals');
}

export function lacks(through: Rollup['through'], delta: LogEntry): boolean {
  return isAfter(delta.position, through);
}
