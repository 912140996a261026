// The provider's key goes to the provider, and nothing that tells of it comes back.
import type { BodyFilter, Exchange, InterceptedHead } from '@conclave/core';
import { bytesOf, headerValueOf } from '../../http/text.ts';
import type { Provider } from './providers.ts';

const MAX_ERROR_BYTES = 1024 * 1024;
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

/** An error may quote the request's headers. */
export function concealKey(head: InterceptedHead, key: string): BodyFilter | undefined {
  for (const name of ACCOUNT_HEADERS) head.removeHeader(name);
  if (head.status < 400) return undefined;
  const transform = (body: Uint8Array): Uint8Array =>
    Buffer.from(Buffer.from(body).toString('latin1').replaceAll(bytesOf(key), '[redacted]'), 'latin1');
  return { mode: 'buffer', maxBytes: MAX_ERROR_BYTES, transform };
}
