import { isIP } from 'node:net';
import { type AddressRange, ConclaveError, isInRanges, messageOf, parseAddressRange } from '@conclave/core';
import ipaddr from 'ipaddr.js';

const WITH_PORT = /^(?:\[(.+)\](?::\d+)?|([\d.]+):\d+)$/;

/** A dual-stack socket reports an IPv4 peer as `::ffff:a.b.c.d`. */
export function plainAddress(address: string): string {
  return address.startsWith('::ffff:') && address.includes('.') ? address.slice('::ffff:'.length) : address;
}

function parseRange(text: string): AddressRange {
  try {
    return parseAddressRange(text);
  } catch (error) {
    throw new ConclaveError('invalid_config', `trusted_proxies: "${text}" ${messageOf(error)}`);
  }
}

function parseHop(text: string): string | undefined {
  const hop = text.trim().replace(WITH_PORT, '$1$2');
  return isIP(hop) && ipaddr.isValid(hop) ? ipaddr.process(hop).toString() : undefined;
}

/** The peers whose `X-Forwarded-For` is believed. */
export class TrustedProxies {
  readonly #ranges: readonly AddressRange[];

  constructor(ranges: readonly string[]) {
    this.#ranges = ranges.map(parseRange);
  }

  includes(address: string): boolean {
    return isInRanges(address, this.#ranges);
  }

  /** The client's address, for a request that did not pass through `Peer.setForwardedHeaders`. */
  clientOf(peer: string, forwardedFor: string): string {
    const address = plainAddress(peer);
    return this.includes(address) ? this.clientBehind(address, forwardedFor) : address;
  }

  /** Reads from the right, up to the first untrusted hop. The client could have forged anything further left. */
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
