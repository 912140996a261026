import { once } from 'node:events';
import http2 from 'node:http2';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connect, gateway, serve, until, upstream } from './rig.fixture.ts';

const PIECE = Buffer.alloc(1 << 16);
/** Far more than the sockets on the way can buffer. */
const TOTAL = 1 << 27;

/** Writes to a stream that nobody reads until it stalls, and then has all of it read. */
async function expectHeldBack(writable, readable) {
  let written = 0;
  const writing = (async () => {
    for (; written < TOTAL; written += PIECE.length) if (!writable.write(PIECE)) await once(writable, 'drain');
    writable.end();
  })();
  const reader = await readable();
  for (let before = -1; written !== before; await sleep(100)) before = written;
  expect(written).toBeLessThan(TOTAL / 2);
  let read = 0;
  for await (const chunk of reader) read += chunk.length;
  await writing;
  expect(read).toBe(TOTAL);
}

async function pair(protocol, headers) {
  let served;
  const handler = (request, response) => (served = { request, response });
  const server = await (protocol === 'HTTP/2'
    ? serve(http2.createServer(handler), { scheme: 'h2c' })
    : upstream(handler));
  const rig = await gateway(server);
  const atUpstream = () => until('the upstream has the request', () => served);
  if (protocol === 'HTTP/2') {
    const session = http2.connect(rig.url);
    onTestFinished(() => session.destroy());
    const request = session.request({ ':method': 'POST' }).on('error', () => {});
    return { request, atUpstream, answer: async () => request };
  }
  const request = rig.open('/', { method: 'POST', headers }).on('error', () => {});
  const responded = new Promise((resolve) => request.on('response', resolve));
  return { request, atUpstream, answer: () => responded };
}

describe.each(['HTTP/1.1', 'chunked HTTP/1.1', 'HTTP/2'])('over %s', (protocol) => {
  const framing = (length) =>
    protocol === 'HTTP/1.1' ? { 'content-length': length } : { 'transfer-encoding': 'chunked' };

  test('an upstream that does not read holds back the client', async () => {
    const { request, atUpstream } = await pair(protocol, framing(TOTAL));
    await expectHeldBack(request, async () => (await atUpstream()).request);
  });

  test('a client that does not read holds back the upstream', async () => {
    const { request, atUpstream, answer } = await pair(protocol, framing(0));
    request.end();
    await expectHeldBack((await atUpstream()).response, answer);
  });
});

test('in a tunnel, an upstream that does not read holds back the client', async () => {
  const to = await upstream();
  const client = connect((await gateway(to)).port);
  client.socket.write('GET / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n');
  const [, far] = await once(to.server, 'upgrade');
  far.write('HTTP/1.1 101 Go\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n');
  await client.sees(' 101 ');
  await expectHeldBack(client.socket, async () => far);
});
