import { isIP } from 'node:net';
import { ConclaveError } from '@conclave/core';
import ipaddr from 'ipaddr.js';

type Range = [ipaddr.IPv4 | ipaddr.IPv6, number];

const WITH_PORT = /^(?:\[(.+)\](?::\d+)?|([\d.]+):\d+)$/;
const MAPPED_PREFIX_BITS = 96;

/** A dual-stack socket reports an IPv4 peer as `::ffff:a.b.c.d`. */
export function plainAddress(address: string): string {
  return address.startsWith('::ffff:') && address.includes('.') ? address.slice('::ffff:'.length) : address;
}

function parseRange(text: string): Range {
  const [address = '', bits, ...rest] = text.split('/');
  const width = isIP(address) === 4 ? 32 : 128;
  const length = bits === undefined ? width : /^\d+$/.test(bits) ? Number(bits) : Number.NaN;
  if (!isIP(address) || rest.length > 0 || !(length <= width)) {
    throw new ConclaveError('invalid_config', `trusted_proxies: "${text}" is not an address or a CIDR range`);
  }
  const base = ipaddr.process(address);
  const mapped = width === 128 && base.kind() === 'ipv4';
  return mapped && length >= MAPPED_PREFIX_BITS ? [base, length - MAPPED_PREFIX_BITS] : [ipaddr.parse(address), length];
}

function parseHop(text: string): string | undefined {
  const hop = text.trim().replace(WITH_PORT, '$1$2');
  return isIP(hop) && ipaddr.isValid(hop) ? ipaddr.process(hop).toString() : undefined;
}

/** The peers whose word on a client's address is taken. */
export class TrustedProxies {
  readonly #ranges: readonly Range[];

  constructor(ranges: readonly string[]) {
    this.#ranges = ranges.map(parseRange);
  }

  includes(address: string): boolean {
    if (this.#ranges.length === 0 || !ipaddr.isValid(address)) return false;
    const parsed = ipaddr.process(address);
    return this.#ranges.some((range) => range[0].kind() === parsed.kind() && parsed.match(range));
  }

  /** The client of a request that no `Peer` has vouched for. */
  clientOf(peer: string, forwardedFor: string): string {
    const address = plainAddress(peer);
    return this.includes(address) ? this.clientBehind(address, forwardedFor) : address;
  }

  /** Reads from the right, as far as the first hop that is not trusted: the client wrote whatever is left of it. */
  clientBehind(proxy: string, forwardedFor: string): string {
    let client = proxy;
    for (const text of forwardedFor.split(',').reverse()) {
      const hop = parseHop(text);
      if (hop === undefined) break;
      client = hop;
      if (!this.includes(hop)) break;
    }
    return client;
  }
}
