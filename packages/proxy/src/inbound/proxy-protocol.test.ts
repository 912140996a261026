import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parseAddressRange } from '@conclave/core';
import { expect, test } from 'vitest';
import { connect, gateway, until, upstream } from '../rig.fixture.ts';
import { tlv, v1, v2, v2From } from './proxy-header.fixture.ts';

const request = (more = '') => `GET / HTTP/1.1\r\nHost: h\r\nConnection: close\r\n${more}\r\n`;
const FORGED = 'X-Forwarded-For: 6.6.6.6\r\n';

async function behind(range, options) {
  const headers = {};
  const series = (_, { header }) => ({ add: (amount) => (headers[header] = (headers[header] ?? 0) + amount) });
  const proxyProtocol = range && { from: [parseAddressRange(range)], metrics: { series } };
  const stage = (exchange) => exchange.setHeader('x-client', exchange.clientAddress);
  const rig = await gateway(await upstream(), { proxyProtocol, stage, ...options });
  const send = (...parts) => connect(rig.port, Buffer.concat(parts.map((part) => Buffer.from(part))));
  return { ...rig, headers, send };
}

/** The client's address, and the upstream's `X-Forwarded-For`. */
async function seenBy(client) {
  const { headers } = JSON.parse(/\{.*\}/s.exec(await client.closed));
  return [headers['x-client'], headers['x-forwarded-for']];
}

test("the header's client replaces the peer, and its own claims are dropped although the balancer is a trusted proxy", async () => {
  const { send, headers } = await behind('127.0.0.0/8', { trustedProxies: ['127.0.0.1'] });
  expect(await seenBy(send(v1('203.0.113.9'), request(FORGED)))).toEqual(['203.0.113.9', '203.0.113.9']);
  expect(await seenBy(send(v1('2001:DB8:0::1', 6), request()))).toEqual(['2001:db8::1', '2001:db8::1']);
  expect(headers).toEqual({ client: 2 });
});

test('a client that is itself a trusted proxy is believed', async () => {
  const { send } = await behind('127.0.0.1', { trustedProxies: ['10.0.0.0/8'] });
  expect(await seenBy(send(v1('10.1.1.1'), request(FORGED)))).toEqual(['6.6.6.6', '6.6.6.6, 10.1.1.1']);
});

test('a header may come a byte at a time', async () => {
  const { send } = await behind('127.0.0.1');
  for (const header of [Buffer.from(v1('203.0.113.9')), v2From([203, 0, 113, 9], [tlv(4, 'padding')])]) {
    const client = send();
    await once(client.socket.setNoDelay(true), 'connect');
    for (const byte of header)
      await new Promise((done) => client.socket.write(Buffer.of(byte), done)).then(() => nextTurn());
    client.socket.write(request());
    expect(await seenBy(client)).toEqual(['203.0.113.9', '203.0.113.9']);
  }
});

test('with no header, or one that names no client, the peer is the client', async () => {
  const { send, headers } = await behind('127.0.0.1');
  for (const header of ['', 'PROXY UNKNOWN\r\n', v2(Buffer.alloc(12, 6), { command: 0x20 })])
    expect(await seenBy(send(header, request(FORGED)))).toEqual(['127.0.0.1', '127.0.0.1']);
  expect(headers).toEqual({ absent: 1, local: 2 });
});

test.each([['10.0.0.0/8'], [undefined]])("with %s allowed, another peer's header is a bad request", async (range) => {
  const { send, headers } = await behind(range);
  for (const header of [v1('10.0.0.9'), v2From([10, 0, 0, 9])])
    expect(await send(header, request()).closed).toMatch(/^HTTP\/1.1 400 /);
  expect(headers).toEqual({});
});

test("a second header, which would be the client's own, is a bad request", async () => {
  const { send } = await behind('127.0.0.1');
  expect(await send(v1('127.0.0.1'), v1('6.6.6.6'), request()).closed).toMatch(/^HTTP\/1.1 400 /);
});

test('plain text on a TLS port keeps its client', async () => {
  const plain = await behind(undefined);
  const tls = { certificateFor: () => undefined, onPlainText: (socket) => plain.listener.adopt(socket) };
  const { send } = await behind('127.0.0.1', { tls });
  expect(await seenBy(send(v1('203.0.113.9'), request()))).toEqual(['203.0.113.9', '203.0.113.9']);
});

test('a bad header closes the connection, and the log says why', async () => {
  const { send, logs, headers } = await behind('127.0.0.1');
  expect(await send(v1('10.0.0'), request()).closed).toBe('');
  expect([logs, headers]).toMatchObject([[{ peer: '127.0.0.1', cause: 'an address is not IPv4' }], { invalid: 1 }]);
});

test('a header that stops halfway is cut off at the deadline', async () => {
  const { send, headers } = await behind('127.0.0.1', { limits: { headersTimeoutMs: 500 } });
  expect(await send('PROXY TCP4 10.').closed).toBe('');
  expect(headers).toEqual({ timeout: 1 });
});

test('a connection that has sent only its header does not hold up a stop', async () => {
  const { send, listener, headers } = await behind('127.0.0.1', { limits: { headersTimeoutMs: 600_000 } });
  const client = send(v1('203.0.113.9'));
  await until('the header is read', () => headers.client);
  await listener.drain(600_000);
  expect(await client.closed).toBe('');
});
