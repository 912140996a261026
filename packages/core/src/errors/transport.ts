import type { ErrorEntries } from './entry.ts';

/** Why a request could not be carried to its upstream and back. */
export const transportErrors = {
  upstream_refused: {
    status: 502,
    message: 'The upstream refused the connection',
    tyk: { status: 500, message: 'There was a problem proxying the request' },
  },
} as const satisfies ErrorEntries;
