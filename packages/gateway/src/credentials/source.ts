import type { Exchange } from '@conclave/core';
import type { CredentialSource } from '@conclave/definitions';
import { COOKIES, firstValue, QUERY, withoutName } from './pairs.ts';

const BEYOND_ASCII = /[\x80-\xff]/;

/** A header holds bytes, and a chosen name may be in any script. */
function textOf(exchange: Exchange, header: string): string {
  const bytes = exchange.header(header) ?? '';
  return BEYOND_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}

/** Undefined where it is missing or empty. */
export function readCredential(exchange: Exchange, { header, query, cookie }: CredentialSource): string | undefined {
  return (
    (cookie && firstValue(textOf(exchange, 'cookie'), cookie, COOKIES)) ||
    (query && firstValue(exchange.query, query, QUERY)) ||
    (header && textOf(exchange, header)) ||
    undefined
  );
}

/** From every place where it may be, not only the one that was read. */
export function removeCredential(exchange: Exchange, { header, query, cookie }: CredentialSource): void {
  if (header) exchange.removeHeader(header);
  if (query) exchange.query = withoutName(exchange.query, query, QUERY);
  if (!cookie) return;
  const others = withoutName(exchange.header('cookie') ?? '', cookie, COOKIES);
  if (others) exchange.setHeader('cookie', others);
  else exchange.removeHeader('cookie');
}
