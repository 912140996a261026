// The text to search for may be a secret, so it travels in a header, and no error quotes it.
import { ConclaveError } from '@conclave/core';
import { z } from 'zod';

/** As long as the longest key of any format. */
const MAX_LENGTH = 4096;
const QUOTED = /^["'`“”‘’](.*)["'`“”‘’][,;]?$/s;
const SCHEME = /^(?:authorization:\s*)?bearer\s+/i;

/** Documents the query parameter; `searchTextOf` reads it. */
export const searchField = {
  search: z
    .string()
    .optional()
    .describe('What to search for. Send a secret in the header `X-Conclave-Search` instead, percent-encoded'),
};

function decoded(header: string): string {
  try {
    return decodeURIComponent(header);
  } catch {
    throw new ConclaveError('invalid_request', 'X-Conclave-Search: expected percent-encoded UTF-8');
  }
}

const unquoted = (text: string): string => (QUOTED.exec(text)?.[1] ?? text).trim();

/** The request's search, without the white space, quotes and `Bearer` that come with a paste. Empty if it has none. */
export function searchTextOf(request: Request): string {
  const header = request.headers.get('x-conclave-search');
  const text = header ? decoded(header) : (new URL(request.url).searchParams.get('search') ?? '');
  if (text.length > MAX_LENGTH) throw new ConclaveError('invalid_request', `search: is over ${MAX_LENGTH} characters`);
  return unquoted(unquoted(text.replace(/[\p{Cc}\u200b\ufeff]+/gu, ' ').trim()).replace(SCHEME, ''));
}
