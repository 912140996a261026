// Reaching an upstream through a forward proxy.
import { once } from 'node:events';
import { isIPv6, type Socket } from 'node:net';
import { basicAuthorizationOf, ConclaveError, type Destination } from '@conclave/core';
import type { UpstreamRequest } from '../transport.ts';

const MAX_HEAD_BYTES = 16 * 1024;
const END_OF_HEAD = '\r\n\r\n';

/** A plain request names its upstream in its target: https://www.rfc-editor.org/rfc/rfc9112#section-3.2.2 */
export function inAbsoluteForm(request: UpstreamRequest, origin: string, proxy: URL): UpstreamRequest {
  const authorization = basicAuthorizationOf(proxy);
  const rawHeaders = authorization ? [...request.rawHeaders, 'Proxy-Authorization', authorization] : request.rawHeaders;
  return { ...request, target: origin + request.target, rawHeaders };
}

/** Resolves once `socket` leads to the upstream: https://www.rfc-editor.org/rfc/rfc9110#section-9.3.6 */
export async function openTunnel(
  socket: Socket,
  { hostname, port }: Destination,
  proxy: URL,
  signal: AbortSignal,
): Promise<void> {
  const failure = (what: string): Error => new ConclaveError('upstream_unreachable', `the proxy ${proxy.host} ${what}`);
  const authority = `${isIPv6(hostname) ? `[${hostname}]` : hostname}:${port}`;
  const authorization = basicAuthorizationOf(proxy);
  const credentials = authorization ? `\r\nProxy-Authorization: ${authorization}` : '';
  socket.write(`CONNECT ${authority} HTTP/1.1\r\nHost: ${authority}${credentials}${END_OF_HEAD}`);

  let text = '';
  while (!text.includes(END_OF_HEAD)) {
    if (text.length > MAX_HEAD_BYTES) throw failure('sent too long a response');
    await once(socket, 'readable', { signal }).catch((error: Error) => {
      throw failure(`failed: ${error.message}`);
    });
    const chunk: Buffer | null = socket.read();
    if (!chunk) throw failure('closed the connection');
    text += chunk.toString('latin1');
  }
  const [, status] = /^HTTP\/1\.\d (\d{3})/.exec(text) ?? [];
  if (status?.[0] !== '2') throw failure(status ? `responded ${status} to CONNECT` : 'does not speak HTTP');
  socket.unshift(Buffer.from(text.slice(text.indexOf(END_OF_HEAD) + END_OF_HEAD.length), 'latin1'));
}
