import type { Pause } from '@conclave/core';
import type { Write } from '@conclave/store';
import { pendingLog } from '../names.ts';
import { BatchReader } from '../records/batch-reader.ts';
import { addRow, apiShardOf, type Delta, keyShardOf, nameOf, type Row, targetShardOf } from './layout.ts';
import { startOf } from './periods.ts';
import {
  BYTES_IN,
  BYTES_OUT,
  bucketOf,
  bump,
  countInBucket,
  FORWARDED,
  noSumsBut,
  REQUESTS,
  type Sums,
  TOTAL_MICROS,
  UPSTREAM_MICROS,
} from './sums.ts';

/** The sums for requests with the same API, key or target, minute, status, reason and tenant. */
interface Cell {
  readonly api: string;
  /** Or the target. */
  readonly key: string;
  readonly minute: number;
  readonly status: number;
  readonly reason: string;
  readonly tenant: string;
  readonly generation: number | undefined;
  readonly sums: Sums;
  readonly next: Cell | undefined;
}

const CELLS_PER_TURN = 64;
const RECORDS_PER_TURN = 256;
/** Compaction keeps the log far shorter than this. */
const MAX_PENDING = 1_000_000;

function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

const newMap = <Key, Value>(): Map<Key, Value> => new Map();
const newList = <Item>(): Item[] => [];

function appending(shard: string, minutes: Map<number, Row[]>): Write {
  const delta: Delta = { format: 1, minutes: [...minutes] };
  return { op: 'append', key: pendingLog(shard), value: JSON.stringify(delta), keep: MAX_PENDING };
}

function count(sums: Sums, row: BatchReader, bucket: number): void {
  bump(sums, REQUESTS, 1);
  bump(sums, BYTES_IN, row.bytesIn);
  bump(sums, BYTES_OUT, row.bytesOut);
  bump(sums, TOTAL_MICROS, row.totalMicros);
  if (row.upstreamMicros >= 0) {
    bump(sums, UPSTREAM_MICROS, row.upstreamMicros);
    bump(sums, FORWARDED, 1);
  }
  countInBucket(sums, bucket, 1);
}

/** Adds up the batches of one purge in memory. Works in short slices, since requests share the thread. */
export class Aggregator {
  records = 0;
  readonly #byApiAndKey = new Map<string, Map<string, Cell>>();
  /** The same cells, by shard. Rows are built one shard at a time, so few outlive V8's young generation. */
  readonly #byKeyShard = new Map<string, Cell[]>();
  /** A target serves many tenants, so they are not left to a search of the chain of cells. */
  readonly #byApiTargetAndTenant = new Map<string, Map<string, Map<string, Cell>>>();
  readonly #byTargetShard = new Map<string, Cell[]>();
  readonly #pause: Pause;
  #generations: ReadonlyMap<string, number> = new Map();

  constructor(pause: Pause) {
    this.#pause = pause;
  }

  /** `generations` must have been read after the batches. */
  async add(batches: readonly string[], generations: ReadonlyMap<string, number>): Promise<void> {
    this.#generations = generations;
    for (const batch of batches) {
      const row = new BatchReader(batch);
      while (this.#addSome(row)) await this.#pause();
      await this.#pause();
    }
  }

  /** At most one write for each shard. */
  async writes(): Promise<Write[]> {
    const writes: Write[] = [];
    const keyless = new Map<number, Map<string, Sums>>();
    let written = 0;
    for (const [shard, cells] of this.#byKeyShard) {
      const minutes = new Map<number, Row[]>();
      for (const { minute, reason, key, api, tenant, generation, sums, status: code } of cells) {
        const status = String(code);
        addRow(entryOf(keyless, minute, newMap), nameOf({ status, reason, key: '', api, tenant, generation }), sums);
        if (key)
          entryOf(minutes, minute, newList).push([nameOf({ status, reason, key, api, tenant, generation }), sums]);
        if (++written % CELLS_PER_TURN === 0) await this.#pause();
      }
      if (minutes.size > 0) writes.push(appending(shard, minutes));
    }

    for (const [shard, cells] of this.#byTargetShard) {
      const minutes = new Map<number, Row[]>();
      for (const cell of cells) {
        entryOf(minutes, cell.minute, newList).push([nameOf({ ...cell, status: String(cell.status) }), cell.sums]);
        if (++written % CELLS_PER_TURN === 0) await this.#pause();
      }
      writes.push(appending(shard, minutes));
    }

    const byApiShard = new Map<string, Map<number, Row[]>>();
    for (const [minute, rows] of keyless) {
      for (const row of rows) entryOf(entryOf(byApiShard, apiShardOf(row[0]), newMap), minute, newList).push(row);
    }
    for (const [shard, minutes] of byApiShard) {
      writes.push(appending(shard, minutes));
      if (written > CELLS_PER_TURN) await this.#pause();
    }
    return writes;
  }

  /** False once the batch has ended. */
  #addSome(row: BatchReader): boolean {
    for (let left = RECORDS_PER_TURN; left > 0; left--) {
      if (!row.next()) return false;
      const { apiId, keyId, target, tenant } = row;
      const bucket = bucketOf(row.totalMicros);
      const byKey = entryOf(this.#byApiAndKey, apiId, newMap);
      count(this.#sumsIn(byKey, keyId, row, false), row, bucket);
      if (target) {
        const byTenant = entryOf(entryOf(this.#byApiTargetAndTenant, apiId, newMap), target, newMap);
        count(this.#sumsIn(byTenant, tenant, row, true), row, bucket);
      }
      this.records++;
    }
    return true;
  }

  /** Needed only on the day that a tenant was created: that day may also hold a deleted tenant's requests. */
  #generationAt(tenant: string, time: number): number | undefined {
    const generation = this.#generations.get(tenant) ?? Infinity;
    return generation <= time && generation >= startOf(time, 'day') ? generation : undefined;
  }

  /** Finds the row's cell in the chain that `chains` has under `name`, or adds it. */
  #sumsIn(chains: Map<string, Cell>, name: string, row: BatchReader, isOfTarget: boolean): Sums {
    const { apiId, time, status, reason, tenant } = row;
    const minute = startOf(time, 'minute');
    const generation = this.#generations.size > 0 ? this.#generationAt(tenant, time) : undefined;
    const first = chains.get(name);
    for (let cell = first; cell; cell = cell.next) {
      const isAlike = cell.minute === minute && cell.status === status && cell.reason === reason;
      if (isAlike && cell.tenant === tenant && cell.generation === generation) return cell.sums;
    }
    const key = isOfTarget ? row.target : row.keyId;
    const cell = {
      api: apiId,
      key,
      minute,
      status,
      reason,
      tenant,
      generation,
      sums: noSumsBut(bucketOf(row.totalMicros)),
      next: first,
    };
    chains.set(name, cell);
    if (isOfTarget) entryOf(this.#byTargetShard, targetShardOf(key), newList).push(cell);
    else entryOf(this.#byKeyShard, keyShardOf(key), newList).push(cell);
    return cell.sums;
  }
}
