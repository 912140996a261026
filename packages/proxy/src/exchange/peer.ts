import type { X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import type { HeaderList } from '../message/header-list.ts';
import { peerChainOf } from '../message/peer-chain.ts';
import { plainAddress, type TrustedProxies } from './trusted-proxies.ts';

// CGI-style upstreams read `_` as `-`.
const FORWARDING_HEADER = /^(?:forwarded|x[-_]real[-_]ip|x[-_]forwarded[-_](?:for|host|proto|port|scheme|ssl))$/i;

/** The other end of a client connection, computed once for all of its requests. */
export class Peer {
  readonly address: string;
  readonly secure: boolean;
  readonly chain: readonly X509Certificate[];
  /** Set only if this peer is a trusted proxy. */
  readonly #proxies: TrustedProxies | undefined;

  constructor(socket: Socket, proxies: TrustedProxies) {
    this.address = plainAddress(socket.remoteAddress ?? '');
    this.secure = socket instanceof TLSSocket;
    this.chain = socket instanceof TLSSocket ? peerChainOf(socket) : [];
    this.#proxies = proxies.includes(this.address) ? proxies : undefined;
  }

  /** Writes the `X-Forwarded-*` headers that an upstream can rely on, and returns the client's address. */
  setForwardedHeaders(headers: HeaderList, host: string): string {
    const { raw } = headers;
    const proto = this.secure ? 'https' : 'http';
    if (!this.#proxies) {
      dropForwardingHeaders(raw);
      raw.push('X-Forwarded-For', this.address, 'X-Forwarded-Proto', proto);
      if (host) raw.push('X-Forwarded-Host', host);
      return this.address;
    }
    const chain = headers.joined('x-forwarded-for', ', ');
    headers.removeHeader('x-forwarded-for');
    raw.push('X-Forwarded-For', chain ? `${chain}, ${this.address}` : this.address);
    if (!headers.header('x-forwarded-proto')) raw.push('X-Forwarded-Proto', proto);
    if (host && !headers.header('x-forwarded-host')) raw.push('X-Forwarded-Host', host);
    return chain ? this.#proxies.clientBehind(this.address, chain) : this.address;
  }
}

/** Testing the first letter spares most names the regular expression. */
function isForwardingHeader(name: string): boolean {
  const first = name[0];
  return (first === 'X' || first === 'x' || first === 'F' || first === 'f') && FORWARDING_HEADER.test(name);
}

function dropForwardingHeaders(rawHeaders: string[]): void {
  let kept = 0;
  for (let at = 0; at < rawHeaders.length; at += 2) {
    if (isForwardingHeader(rawHeaders[at] as string)) continue;
    rawHeaders[kept++] = rawHeaders[at] as string;
    rawHeaders[kept++] = rawHeaders[at + 1] as string;
  }
  if (kept < rawHeaders.length) rawHeaders.length = kept;
}
