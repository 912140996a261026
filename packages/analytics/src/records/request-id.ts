import { randomBytes } from 'node:crypto';

/** Names one run of one process. */
export function newRun(): string {
  return randomBytes(8).toString('hex');
}

export function requestIdOf(run: string, serial: number): string {
  return `${run}-${serial}`;
}
