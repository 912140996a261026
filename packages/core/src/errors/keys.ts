import type { ErrorEntries } from './entry.ts';

/** Why an admin request about a key is refused. */
export const keyErrors = {
  key_not_found: { status: 404, message: 'Key not found' },
} as const satisfies ErrorEntries;
