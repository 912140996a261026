// A request id has the form of a UUID, which existing templates and upstreams expect. The last group is a decimal
// counter, so that a record needs to store only that number.
import { randomUUID } from 'node:crypto';

/** The least number that fills the last group. */
export const FIRST_SERIAL = 1e11;

/** A random id for one run of one process. */
export function newRunId(): string {
  return randomUUID().replace(/-\w+$/, '');
}

export function requestIdOf(run: string, serial: number): string {
  return `${run}-${serial}`;
}

/** Undefined for an id that no node has made. */
export function parseRequestId(id: string): { readonly run: string; readonly serial: number } | undefined {
  const [, run, serial] = /^([\da-f]{8}(?:-[\da-f]{4}){3})-([1-9]\d{11})$/.exec(id.toLowerCase()) ?? [];
  return run ? { run, serial: Number(serial) } : undefined;
}
