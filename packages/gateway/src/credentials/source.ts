import type { Exchange } from '@conclave/core';
import type { CredentialSource } from '@conclave/definitions';
import { COOKIES, firstValue, QUERY, withoutName } from '../http/pairs.ts';
import { textOf } from '../http/text.ts';

const PLACES = ['cookie', 'query', 'header'] as const;

/** Credentials that are no longer in their request, by place and name. */
const kept = new WeakMap<Exchange, Map<string, string>>();

function credentialIn(exchange: Exchange, { header, query, cookie }: Partial<CredentialSource>): string | undefined {
  return (
    (cookie && firstValue(textOf(exchange.header('cookie') ?? ''), cookie, COOKIES)) ||
    (query && firstValue(exchange.query, query, QUERY)) ||
    (header && textOf(exchange.header(header) ?? '')) ||
    undefined
  );
}

function keptCredential(exchange: Exchange, source: CredentialSource): string | undefined {
  const values = kept.get(exchange);
  return values && PLACES.map((place) => source[place] && values.get(`${place} ${source[place]}`)).find(Boolean);
}

/** Undefined where the credential is missing or empty. */
export function readCredential(exchange: Exchange, source: CredentialSource): string | undefined {
  return credentialIn(exchange, source) ?? keptCredential(exchange, source);
}

/** Lets `readCredential` find the credential after it has been removed, though no upstream gets it. */
export function keepCredential(exchange: Exchange, source: CredentialSource): void {
  for (const place of PLACES) {
    const value = credentialIn(exchange, { [place]: source[place] });
    if (value) kept.set(exchange, (kept.get(exchange) ?? new Map()).set(`${place} ${source[place]}`, value));
  }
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
