// The recent requests in the store. Each batch of records is a key that expires. Two indexes lead to it: by time, and
// by the ids of its requests. Each class of outcome has a budget of its own, so successes never push a failure out.
import type { BatchSpan } from '../records/batch-writer.ts';

/** With the format's version. The hash tag lets one commit span these keys on Redis Cluster. */
const PREFIX = 'conclave.{requests}.1.';

/** The batches of `served` may hold failures too, since they are those of the analytics log. */
export const CLASSES = ['failed', 'rejected', 'served'] as const;
export type OutcomeClass = (typeof CLASSES)[number];

export function classOf(status: number, hasError: boolean): OutcomeClass {
  if (status >= 400 && status < 500) return 'rejected';
  return status >= 500 || hasError ? 'failed' : 'served';
}

export interface BatchAddress {
  readonly outcome: OutcomeClass;
  readonly run: string;
  readonly sequence: number;
}

export interface IndexedBatch extends BatchAddress, BatchSpan {
  /** What it takes in the store, with its entries in the indexes. */
  readonly bytes: number;
}

export const BY_ID = `${PREFIX}by-id`;
export const byTime = (outcome: OutcomeClass): string => `${PREFIX}by-time.${outcome}`;
export const bytesKey = (outcome: OutcomeClass): string => `${PREFIX}bytes.${outcome}`;
/** Changes with each removal, so that two nodes cannot both subtract one batch. */
export const removalsKey = (outcome: OutcomeClass): string => `${PREFIX}removals.${outcome}`;
export const batchKey = ({ outcome, run, sequence }: BatchAddress): string =>
  `${PREFIX}batch.${outcome}.${run}.${sequence}`;

export const sortableTime = (time: number): string => String(time).padStart(15, '0');

export function timeEntry(batch: IndexedBatch): string {
  const { lastTime, firstTime, run, sequence, lowestSerial, highestSerial, bytes } = batch;
  return [sortableTime(lastTime), lastTime - firstTime, run, sequence, lowestSerial, highestSerial, bytes].join('.');
}

export function parseTimeEntry(outcome: OutcomeClass, entry: string): IndexedBatch {
  const parts = entry.split('.');
  const [lastTime = 0, ms = 0, , sequence = 0, lowestSerial = 0, highestSerial = 0, bytes = 0] = parts.map(Number);
  const run = parts[2] ?? '';
  return { outcome, run, sequence, lastTime, firstTime: lastTime - ms, lowestSerial, highestSerial, bytes };
}

/** Serials all have twelve digits, so a run's entries are in the order of their highest. */
export const idEntry = ({ run, highestSerial, lowestSerial, outcome, sequence }: IndexedBatch): string =>
  [run, highestSerial, lowestSerial, outcome, sequence].join('.');

export function parseIdEntry(entry: string): BatchAddress & Pick<BatchSpan, 'lowestSerial'> {
  const [run = '', , lowestSerial, outcome, sequence] = entry.split('.');
  return { run, outcome: outcome as OutcomeClass, sequence: Number(sequence), lowestSerial: Number(lowestSerial) };
}
