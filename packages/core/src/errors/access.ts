import type { ErrorEntries } from './entry.ts';

/** Why the gateway refuses a request. */
export const accessErrors = {
  no_route: { status: 404, message: 'No API listens on this path', tyk: { message: 'Not Found', plain: true } },
} as const satisfies ErrorEntries;
