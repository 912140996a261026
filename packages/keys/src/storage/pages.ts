import { ConclaveError } from '@conclave/core';
import type { Store } from '@conclave/store';
import { z } from 'zod';

export interface Page<Item> {
  readonly items: Item[];
  readonly next_cursor: string | null;
}

export const pagingFields = {
  limit: z.coerce.number().int().min(1).max(1000).default(50),
  cursor: z.string().max(1024).optional().describe('`next_cursor` of the page before'),
};

export interface Paging {
  readonly limit: number;
  readonly cursor?: string;
}

export const badCursor = (): ConclaveError =>
  new ConclaveError('invalid_request', 'cursor: it is from no earlier page');

export function toCursor(position: string): string {
  return Buffer.from(position).toString('base64url');
}

export function fromCursor(cursor: string | undefined): string | undefined {
  if (!cursor) return undefined;
  const position = Buffer.from(cursor, 'base64url').toString();
  if (toCursor(position) !== cursor) throw badCursor();
  return position;
}

/** Give this up to `limit + 1` positions: the extra position shows that another page follows. */
export function pageOf(positions: readonly string[], limit: number): Page<string> {
  const items = positions.slice(0, limit);
  return { items, next_cursor: positions.length > limit ? toCursor(items.at(-1) as string) : null };
}

/** The records that exist under these names, in their order. */
export async function readRecords<Value>(
  store: Store,
  names: readonly string[],
  parse: (text: string) => Value,
): Promise<Value[]> {
  return (await store.read(names)).flatMap((entry) => (entry ? [parse(entry.value)] : []));
}
