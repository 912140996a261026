import { ConclaveError } from '@conclave/core';
import {
  BATCH_FORMAT,
  type BatchHead,
  COSTS_STAMP,
  NOTES_PER_RECORD,
  NOTES_STAMP,
  type Notes,
  TARGETS_STAMP,
} from './batch-writer.ts';
import type { CostFields } from './cost.ts';
import type { RequestRecord } from './record.ts';
import { requestIdOf } from './request-id.ts';
import { VarintReader } from './varints.ts';

/** The number of records in a batch of any format. */
export function countOf(batch: string): number {
  return Number(/^\d+ (\d+)\n/.exec(batch)?.[1] ?? 0);
}

/** Steps through a batch. The fields hold one record at a time, so that aggregating allocates nothing. */
export class BatchReader {
  readonly head: BatchHead;
  index = -1;
  time = 0;
  serial = 0;
  apiId = '';
  version = '';
  method = '';
  status = 0;
  reason = '';
  keyId = '';
  tenant = '';
  clientAddress = '';
  bytesIn = 0;
  bytesOut = 0;
  totalMicros = 0;
  /** -1 if the request did not go to an upstream. */
  upstreamMicros = -1;
  target = '';
  readonly #numbers: VarintReader;
  readonly #targets: VarintReader;
  readonly #paths: string;
  readonly #clientIds: string;
  readonly #notes: string;
  readonly #costs: string;

  constructor(batch: string) {
    if (!batch.startsWith(`${BATCH_FORMAT} `))
      throw new ConclaveError('unknown_format', `a batch of records is not in format ${BATCH_FORMAT}`);
    const [, head = '', numbers = '', paths = '', clientIds = '{}', targets = '', notes = '', costs = ''] =
      batch.split('\n');
    this.head = JSON.parse(head);
    this.#numbers = new VarintReader(numbers);
    this.#targets = new VarintReader(targets.startsWith(TARGETS_STAMP) ? targets.slice(TARGETS_STAMP.length) : '');
    this.#paths = paths;
    this.#clientIds = clientIds;
    this.#costs = costs.startsWith(COSTS_STAMP) ? costs.slice(COSTS_STAMP.length) : '{}';
    this.#notes = notes.startsWith(NOTES_STAMP) ? notes.slice(NOTES_STAMP.length) : '';
  }

  paths(): string[] {
    return JSON.parse(this.#paths);
  }

  /** By the record's index in the batch. */
  clientIds(): Record<number, string> {
    return JSON.parse(this.#clientIds);
  }

  /** By the record's index in the batch. */
  costs(): Record<number, CostFields> {
    return JSON.parse(this.#costs);
  }

  /** By the record's index; empty but in a batch of failures. */
  notes(): Notes[] {
    const indexes = new VarintReader(this.#notes);
    const text = (): string => this.head.texts[indexes.next()] as string;
    const all: Notes[] = [];
    while (!indexes.hasEnded) all.push(Array.from({ length: NOTES_PER_RECORD }, text) as unknown as Notes);
    return all;
  }

  next(): boolean {
    if (this.#numbers.hasEnded) return false;
    this.index++;
    this.time = this.head.epoch + this.#numbers.next();
    this.serial = this.#numbers.next();
    this.apiId = this.#text();
    this.version = this.#text();
    this.method = this.#text();
    this.status = this.#numbers.next();
    this.reason = this.#text();
    this.keyId = this.#text();
    this.tenant = this.#text();
    this.clientAddress = this.#text();
    this.bytesIn = this.#numbers.next();
    this.bytesOut = this.#numbers.next();
    this.totalMicros = this.#numbers.next();
    this.upstreamMicros = this.#numbers.next() - 1;
    this.target = this.head.texts[this.#targets.next()] as string;
    return true;
  }

  #text(): string {
    return this.head.texts[this.#numbers.next()] as string;
  }
}

export function recordsOf(batch: string): RequestRecord[] {
  return recordsIn(new BatchReader(batch));
}

/** `isWanted` sees the reader at each record in turn. */
export function recordsIn(row: BatchReader, isWanted?: (row: BatchReader) => boolean): RequestRecord[] {
  const { run, sequence, node } = row.head;
  let paths: string[] | undefined;
  let clientIds: Record<number, string> | undefined;
  let costs: Record<number, CostFields> | undefined;
  const records: RequestRecord[] = [];
  let [lastTime, time] = [-1, ''];
  while (row.next()) {
    if (isWanted?.(row) === false) continue;
    paths ??= row.paths();
    clientIds ??= row.clientIds();
    costs ??= row.costs();
    if (row.time !== lastTime) [lastTime, time] = [row.time, new Date(row.time).toISOString()];
    records.push({
      id: `${run}-${sequence}-${row.index}`,
      time,
      node,
      request_id: requestIdOf(run, row.serial),
      api_id: row.apiId || null,
      version: row.version || null,
      method: row.method,
      path: paths[row.index] as string,
      status: row.status,
      reason: row.reason || null,
      key_id: row.keyId || null,
      tenant: row.tenant || null,
      client_address: row.clientAddress,
      bytes_in: row.bytesIn,
      bytes_out: row.bytesOut,
      gateway_ms: Math.max(0, row.totalMicros - Math.max(0, row.upstreamMicros)) / 1000,
      upstream_ms: row.upstreamMicros < 0 ? null : row.upstreamMicros / 1000,
      client_request_id: clientIds[row.index],
      target: row.target || null,
      ...costs[row.index],
    });
  }
  return records;
}
