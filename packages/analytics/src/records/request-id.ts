// A request's id has the form of a UUID, as Tyk's `$tyk_context.request_id` has. Its last group counts in decimal, so
// that a record needs only that number.
import { randomUUID } from 'node:crypto';

/** The least number that fills the last group. */
export const FIRST_SERIAL = 1e11;

/** Names one run of one process. */
export function newRunId(): string {
  return randomUUID().replace(/-\w+$/, '');
}

export function requestIdOf(run: string, serial: number): string {
  return `${run}-${serial}`;
}
