import { isIP } from 'node:net';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tlv, v1, v2, v2From } from './proxy-header.fixture.ts';
import { MAX_PROXY_HEADER_BYTES, readProxyHeader } from './proxy-header.ts';

const read = (bytes) => readProxyHeader(Buffer.from(bytes, 'latin1'));
const bytesOf = (length) => fc.uint8Array({ minLength: length, maxLength: length });
const groupsOf = (bytes) => Buffer.from(bytes).toString('hex').match(/.{4}/g).join(':');
/** The URL parser writes an address in the form of RFC 5952. */
const shortOf = (bytes) => new URL(`http://[${groupsOf(bytes)}]`).hostname.slice(1, -1);

const tlvs = fc.array(
  fc
    .tuple(
      fc.nat(255).filter((type) => type !== 3),
      fc.uint8Array({ maxLength: 60 }),
    )
    .map((each) => tlv(...each)),
  { maxLength: 5 },
);
const ipv6 = bytesOf(16).filter((bytes) => !shortOf(bytes).startsWith('::ffff:'));

/** A valid header, and the client that it names. */
const headers = fc.oneof(
  bytesOf(4).map((bytes) => [Buffer.from(v1(bytes.join('.'))), bytes.join('.')]),
  ipv6.map((bytes) => [Buffer.from(v1(groupsOf(bytes).toUpperCase(), 6)), shortOf(bytes)]),
  fc.stringMatching(/^( [ -~]{0,90})?$/).map((rest) => [Buffer.from(`PROXY UNKNOWN${rest}\r\n`), undefined]),
  fc.tuple(bytesOf(4), tlvs).map(([bytes, more]) => [v2From(bytes, more), bytes.join('.')]),
  fc.tuple(ipv6, tlvs).map(([bytes, more]) => [v2From(bytes, more), shortOf(bytes)]),
  fc.tuple(fc.uint8Array(), fc.nat(255)).map(([body, protocol]) => [v2(body, { command: 0x20, protocol }), undefined]),
);

test('a header gives its client and its own length, whatever follows, and no part of it gives anything', () => {
  const property = fc.property(headers, fc.uint8Array(), ([header, client], after) => {
    expect(readProxyHeader(Buffer.concat([header, after]))).toEqual({ kind: 'header', length: header.length, client });
    const kinds = Array.from(header, (_, length) => readProxyHeader(header.subarray(0, length)).kind);
    expect(new Set(kinds)).toEqual(new Set(['incomplete']));
  });
  fc.assert(property, { seed: 20, numRuns: 1000 });
});

test('a damaged header never throws, never waits past the bound, and its verdict does not depend on how it is split', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const kinds = new Set();
  const property = fc.property(headers, damage, fc.nat(255), fc.nat(400), ([header], changes, filler, cut) => {
    const bytes = Buffer.concat([header, Buffer.alloc(MAX_PROXY_HEADER_BYTES, filler)]);
    for (const [at, value] of changes) bytes[at % header.length] = value;
    const whole = readProxyHeader(bytes.subarray(0, MAX_PROXY_HEADER_BYTES));
    kinds.add(whole.kind);
    if (whole.client !== undefined) expect(isIP(whole.client)).not.toBe(0);
    expect([whole, { kind: 'incomplete' }]).toContainEqual(readProxyHeader(bytes.subarray(0, cut)));
  });
  fc.assert(property, { seed: 20, numRuns: 5000 });
  expect(kinds).toEqual(new Set(['header', 'absent', 'invalid']));
});

test.each(['GET / HTTP/1.1\r\n', 'PO', 'PRI * HTTP/2.0', 'PROPFIND /', '\r\nGET /', '\x16\x03\x01', 'proxy TCP4'])(
  '%j is no header',
  (text) => {
    expect(read(text)).toEqual({ kind: 'absent' });
  },
);

test.each([
  ['a mapped address', v1('::ffff:203.0.113.9', 6), '203.0.113.9'],
  ['a mapped address in binary', v2From([...Array(10).fill(0), 255, 255, 203, 0, 113, 9]), '203.0.113.9'],
  ['no family', v2(Buffer.from('anything'), { protocol: 0 }), undefined],
  ['a UNIX socket', v2(Buffer.alloc(216), { protocol: 0x31 }), undefined],
  ['UDP', v2(Buffer.alloc(12, 1), { protocol: 0x12 }), undefined],
])('%s', (_, header, client) => {
  expect(read(header)).toEqual({ kind: 'header', length: header.length, client });
});

test.each([
  [v1('010.0.0.1'), 'an address is not IPv4'],
  [v1('::1'), 'an address is not IPv4'],
  [v1('10.0.0.1', 6), 'an address is not IPv6'],
  [v1('fe80::1%eth0', 6), 'its line is not'],
  ['PROXY TCP4 10.0.0.1 10.0.0.2 65536 80\r\n', 'a port is over'],
  ['PROXY TCP4 10.0.0.1 10.0.0.2 1 80\n', 'its line is not'],
  ['PROXY TCP4  10.0.0.1 10.0.0.2 1 80\r\n', 'its line is not'],
  [`PROXY UNKNOWN ${'x'.repeat(92)}\r\n`, 'over 107 bytes'],
  [v2(Buffer.alloc(12), { command: 0x22 }), 'version or command'],
  [v2(Buffer.alloc(12), { protocol: 0x41 }), 'family or transport'],
  [v2(Buffer.alloc(11)), 'too short'],
  [v2(Buffer.alloc(4081)).subarray(0, 16), 'over 4096 bytes'],
  [v2From([10, 0, 0, 1], [Buffer.from([4, 0])]), 'a TLV runs past'],
  [v2From([10, 0, 0, 1], [Buffer.from([4, 0, 2, 0])]), 'a TLV runs past'],
  [v2From([10, 0, 0, 1], [tlv(3, [1, 2, 3, 4])]), 'checksum'],
])('invalid header %#', (header, cause) => {
  expect(read(header)).toEqual({ kind: 'invalid', cause: expect.stringContaining(cause) });
});
