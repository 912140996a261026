import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

export type AddressRange = [ipaddr.IPv4 | ipaddr.IPv6, number];

const MAPPED_PREFIX_BITS = 96;

/** Throws unless `text` is an IP address or a CIDR range. The caller puts its subject before the message. */
export function parseAddressRange(text: string): AddressRange {
  const [address = '', bits, ...rest] = text.trim().split('/');
  const width = isIP(address) === 4 ? 32 : 128;
  const length = bits === undefined ? width : /^\d+$/.test(bits) ? Number(bits) : Number.NaN;
  if (!isIP(address) || rest.length > 0 || !(length <= width)) throw new Error('is not an address or a CIDR range');
  const base = ipaddr.process(address);
  const isMapped = width === 128 && base.kind() === 'ipv4' && length >= MAPPED_PREFIX_BITS;
  return isMapped ? [base, length - MAPPED_PREFIX_BITS] : [ipaddr.parse(address), length];
}

export function isInRanges(address: string, ranges: readonly AddressRange[]): boolean {
  if (ranges.length === 0 || !ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  return ranges.some((range) => range[0].kind() === parsed.kind() && parsed.match(range));
}

/** One IPv6 subscriber has a whole /64. */
export function networkOf(address: string): string {
  if (!ipaddr.IPv6.isValid(address)) return address;
  const parsed = ipaddr.process(address);
  return parsed instanceof ipaddr.IPv6 ? parsed.parts.slice(0, 4).join(':') : parsed.toString();
}
