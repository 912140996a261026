import { isUtf8 } from 'node:buffer';
import { type AddressRange, isInRanges } from '@conclave/core';
import { BatchReader, recordsIn } from '../records/batch-reader.ts';
import type { RequestRecord } from '../records/record.ts';
import { classOf, type OutcomeClass } from './layout.ts';

/** A request as it is looked up. Only a failure has the last three. */
export interface RecentRequest extends Omit<RequestRecord, 'id' | 'client_request_id'> {
  readonly client_request_id: string | null;
  readonly total_ms: number;
  readonly host: string | null;
  readonly stage: string | null;
  readonly rule: string | null;
}

export interface RequestFilter {
  readonly api?: string | undefined;
  readonly key?: string | undefined;
  readonly tenant?: string | undefined;
  /** A code, a class such as `4xx`, or `failed` for all but the successes. */
  readonly status?: string | undefined;
  readonly reason?: string | undefined;
  readonly address?: AddressRange | undefined;
  readonly clientRequestId?: string | undefined;
  /** Unix milliseconds. The range ends before `to`. */
  readonly from?: number | undefined;
  readonly to?: number | undefined;
  /** Picks the keys whose requests the caller may see. With it, requests without a key are left out. */
  visibleKeys?(ids: readonly string[]): Promise<ReadonlySet<string>>;
}

/** Whether a class can hold a request that passes the filter. */
export function mayHold(outcome: OutcomeClass, { status, reason }: RequestFilter): boolean {
  const digit = Number(status?.[0]);
  if (outcome === 'served') return reason === undefined && (status === undefined || digit < 4);
  return Number.isNaN(digit) || (digit === 4) === (outcome === 'rejected');
}

function hasStatus({ status, reason }: BatchReader, wanted: string): boolean {
  if (wanted === 'failed') return classOf(status, reason !== '') !== 'served';
  return wanted.endsWith('xx') ? Math.floor(status / 100) === Number(wanted[0]) : status === Number(wanted);
}

/** A header has one character for each byte. */
function headerText(value: string): string {
  const bytes = Buffer.from(value, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : value;
}

/** The requests of one batch that pass the filter and `also`. A batch that has expired is empty. */
export async function matchesIn(
  batch: string,
  filter: RequestFilter,
  also: (row: BatchReader) => boolean,
): Promise<RecentRequest[]> {
  const { api, key, tenant, status, reason, address, from = 0, to = Infinity, visibleKeys } = filter;
  const clientRequestId = filter.clientRequestId && Buffer.from(filter.clientRequestId).toString('latin1');
  // Most batches are ruled out without being decoded.
  const texts = [api, key, tenant, reason, clientRequestId];
  if (batch === '' || texts.some((text) => text !== undefined && !batch.includes(JSON.stringify(text)))) return [];
  const reader = new BatchReader(batch);
  const clientIds = clientRequestId === undefined ? {} : reader.clientIds();
  const verdicts = new Map<string, boolean>();
  const isFrom = (client: string, range: AddressRange): boolean =>
    verdicts.get(client) ?? (verdicts.set(client, isInRanges(client, [range])).get(client) as boolean);
  const indexes: number[] = [];
  const records = recordsIn(reader, (row) => {
    const isMatch =
      row.time >= from &&
      row.time < to &&
      (api ?? row.apiId) === row.apiId &&
      (key ?? row.keyId) === row.keyId &&
      (tenant ?? row.tenant) === row.tenant &&
      (reason ?? row.reason) === row.reason &&
      (address === undefined || isFrom(row.clientAddress, address)) &&
      clientRequestId === clientIds[row.index] &&
      (status === undefined || hasStatus(row, status)) &&
      also(row);
    if (isMatch) indexes.push(row.index);
    return isMatch;
  });
  if (records.length === 0) return [];
  const notes = reader.notes();
  const found = records.map(({ id: _, client_request_id: sentId, ...record }, at) => {
    const client_request_id = sentId === undefined ? null : headerText(sentId);
    const [host, stage, rule] = notes[indexes[at] as number] ?? [];
    const total_ms = Math.round((record.gateway_ms + (record.upstream_ms ?? 0)) * 1000) / 1000;
    return { ...record, client_request_id, total_ms, host: host || null, stage: stage || null, rule: rule || null };
  });
  const visible = await visibleKeys?.([...new Set(found.flatMap(({ key_id }) => key_id ?? []))]);
  return visible ? found.filter(({ key_id }) => visible.has(key_id ?? '')) : found;
}
