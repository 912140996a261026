import type { Exchange } from '@conclave/core';
import type { CredentialSource } from '@conclave/definitions';
import { COOKIES, firstValue, QUERY, withoutName } from '../http/pairs.ts';
import { textOf } from '../http/text.ts';

/** Undefined where the credential is missing or empty. */
export function readCredential(exchange: Exchange, { header, query, cookie }: CredentialSource): string | undefined {
  return (
    (cookie && firstValue(textOf(exchange.header('cookie') ?? ''), cookie, COOKIES)) ||
    (query && firstValue(exchange.query, query, QUERY)) ||
    (header && textOf(exchange.header(header) ?? '')) ||
    undefined
  );
}

/** Removes the credential from every place where it may be, not only from the place that was read. */
export function removeCredential(exchange: Exchange, { header, query, cookie }: CredentialSource): void {
  if (header) exchange.removeHeader(header);
  if (query) exchange.query = withoutName(exchange.query, query, QUERY);
  if (!cookie) return;
  const others = withoutName(exchange.header('cookie') ?? '', cookie, COOKIES);
  if (others) exchange.setHeader('cookie', others);
  else exchange.removeHeader('cookie');
}
