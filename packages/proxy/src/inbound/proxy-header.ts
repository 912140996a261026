// Reads the header of the PROXY protocol, versions 1 and 2: https://www.haproxy.org/download/3.0/doc/proxy-protocol.txt
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

export type ProxyHeader =
  /** `client` is undefined where the sender speaks for itself, as in a health check, or knows no IP address. */
  | { readonly kind: 'header'; readonly length: number; readonly client: string | undefined }
  /** The connection begins with something else. */
  | { readonly kind: 'absent' }
  | { readonly kind: 'incomplete' }
  | { readonly kind: 'invalid'; readonly cause: string };

/** The protocol allows 64 KiB. Real balancers send a few hundred bytes at most. */
export const MAX_PROXY_HEADER_BYTES = 4096;

const V1_SIGNATURE = Buffer.from('PROXY ');
const V1_MAX_BYTES = 107;
const V1_TCP = /^PROXY TCP([46]) ([\da-fA-F:.]+) ([\da-fA-F:.]+) (0|[1-9]\d*) (0|[1-9]\d*)\r\n$/;
const V1_UNKNOWN = /^PROXY UNKNOWN(?: .*)?\r\n$/s;

const V2_SIGNATURE = Buffer.from('\r\n\r\n\0\r\nQUIT\n');
const V2_FIXED_BYTES = 16;
const V2_LOCAL = 0x20;
const V2_PROXY = 0x21;
/** Of both addresses and ports, by family: unspecified, IPv4, IPv6, UNIX. */
const V2_ADDRESS_BYTES = [0, 12, 36, 216];
/** Of one address, by family and transport. */
const V2_TCP_ADDRESS_BYTES: Readonly<Record<number, number>> = { 17: 4, 33: 16 };
const V2_LAST_TRANSPORT = 2;
const TLV_HEAD_BYTES = 3;
const TLV_CRC32C = 3;

const ABSENT: ProxyHeader = { kind: 'absent' };
const INCOMPLETE: ProxyHeader = { kind: 'incomplete' };
const invalid = (cause: string): ProxyHeader => ({ kind: 'invalid', cause });

/** `bytes` are all that the connection has sent so far. */
export function readProxyHeader(bytes: Buffer): ProxyHeader {
  const isV1 = bytes[0] === V1_SIGNATURE[0];
  const signature = isV1 ? V1_SIGNATURE : V2_SIGNATURE;
  const compared = Math.min(bytes.length, signature.length);
  if (signature.compare(bytes, 0, compared, 0, compared) !== 0) return ABSENT;
  if (compared < signature.length) return INCOMPLETE;
  return isV1 ? readV1(bytes) : readV2(bytes);
}

function readV1(bytes: Buffer): ProxyHeader {
  const length = bytes.subarray(0, V1_MAX_BYTES).indexOf('\n') + 1;
  if (length === 0) return bytes.length < V1_MAX_BYTES ? INCOMPLETE : invalid(`its line is over ${V1_MAX_BYTES} bytes`);
  const line = bytes.toString('latin1', 0, length);
  if (V1_UNKNOWN.test(line)) return { kind: 'header', length, client: undefined };
  const [, family, source = '', destination = '', ...ports] = V1_TCP.exec(line) ?? [];
  if (!family) return invalid('its line is not TCP4, TCP6 or UNKNOWN with two addresses and two ports');
  if ([source, destination].some((address) => isIP(address) !== Number(family) || !ipaddr.isValid(address)))
    return invalid(`an address is not IPv${family}`);
  if (ports.some((port) => Number(port) > 65_535)) return invalid('a port is over 65535');
  return { kind: 'header', length, client: ipaddr.process(source).toString() };
}

function readV2(bytes: Buffer): ProxyHeader {
  if (bytes.length < V2_FIXED_BYTES) return INCOMPLETE;
  const command = bytes.readUInt8(12);
  const protocol = bytes.readUInt8(13);
  const length = V2_FIXED_BYTES + bytes.readUInt16BE(14);
  if (command !== V2_LOCAL && command !== V2_PROXY) return invalid('its version or command is unknown');
  if (length > MAX_PROXY_HEADER_BYTES) return invalid(`it is over ${MAX_PROXY_HEADER_BYTES} bytes`);
  if (bytes.length < length) return INCOMPLETE;
  if (command === V2_LOCAL) return { kind: 'header', length, client: undefined };

  const addressBytes = V2_ADDRESS_BYTES[protocol >> 4];
  if (addressBytes === undefined || (protocol & 0xf) > V2_LAST_TRANSPORT)
    return invalid('its family or transport is unknown');
  // With no family, nothing says where the addresses end and the TLVs begin.
  if (addressBytes === 0) return { kind: 'header', length, client: undefined };
  if (length < V2_FIXED_BYTES + addressBytes) return invalid('it is too short for its addresses');
  const problem = tlvProblem(bytes.subarray(0, length), V2_FIXED_BYTES + addressBytes);
  if (problem) return invalid(problem);
  const size = V2_TCP_ADDRESS_BYTES[protocol];
  return {
    kind: 'header',
    length,
    client: size ? addressOf(bytes.subarray(V2_FIXED_BYTES, V2_FIXED_BYTES + size)) : undefined,
  };
}

function addressOf(bytes: Buffer): string {
  const address = ipaddr.fromByteArray([...bytes]);
  return String(address instanceof ipaddr.IPv6 && address.isIPv4MappedAddress() ? address.toIPv4Address() : address);
}

/** The TLVs must fill the header exactly. Only a checksum is read. */
function tlvProblem(header: Buffer, start: number): string | undefined {
  let isChecked = false;
  for (let at = start; at < header.length; ) {
    const value = at + TLV_HEAD_BYTES;
    const end = value > header.length ? value : value + header.readUInt16BE(at + 1);
    if (end > header.length) return 'a TLV runs past its end';
    if (header[at] === TLV_CRC32C) {
      if (
        isChecked ||
        end - value !== 4 ||
        header.readUInt32BE(value) !== crc32c(Buffer.from(header).fill(0, value, end))
      )
        return 'its checksum is wrong';
      isChecked = true;
    }
    at = end;
  }
  return undefined;
}

/** RFC 4960, appendix B. `node:zlib` has only the other CRC-32. */
function crc32c(bytes: Buffer): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  return ~crc >>> 0;
}
