// The provider's key goes to the provider, and nothing that tells of it comes back.
import type { BodyFilter, Exchange, InterceptedHead } from '@conclave/core';
import { bytesOf, headerValueOf } from '../../http/text.ts';
import type { Provider } from './providers.ts';

const MAX_ERROR_BYTES = 1024 * 1024;
const SHORTEST_SECRET = 8;
/** A client could otherwise choose which of the operator's accounts pays. */
const ACCOUNT_HEADERS = [
  'openai-organization',
  'openai-project',
  'anthropic-organization-id',
  'anthropic-workspace-id',
];
const KEY_HEADERS = ['authorization', 'x-api-key', 'api-key'];

export function setProviderKey(exchange: Exchange, provider: Provider, key: string | undefined): void {
  for (const name of [...KEY_HEADERS, ...ACCOUNT_HEADERS]) exchange.removeHeader(name);
  if (key) exchange.setHeader(...provider.keyHeader(headerValueOf(key)));
}

/** `text` has a byte to a character. A shorter key, as a local server takes, could be any word. */
export function withoutKey(text: string, key: string | undefined): string {
  return key && key.length >= SHORTEST_SECRET ? text.replaceAll(bytesOf(key), '[redacted]') : text;
}

/** An error, or a header that is meant for debugging, may quote the request's headers. */
export function concealKey(head: InterceptedHead, key: string): BodyFilter | undefined {
  const quoting = head
    .rawHeaders()
    .filter((_, at, all) => at % 2 === 0 && withoutKey(all[at + 1] ?? '', key) !== all[at + 1]);
  for (const name of [...ACCOUNT_HEADERS, ...quoting]) head.removeHeader(name.toLowerCase());
  if (head.status < 400) return undefined;
  const transform = (body: Uint8Array): Uint8Array =>
    Buffer.from(withoutKey(Buffer.from(body).toString('latin1'), key), 'latin1');
  return { mode: 'buffer', maxBytes: MAX_ERROR_BYTES, transform };
}
