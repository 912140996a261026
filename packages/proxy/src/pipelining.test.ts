import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { connect, gateway, until, upstream } from './rig.fixture.ts';

const request = (method, path, body = '') =>
  `${method} ${path} HTTP/1.1\r\nHost: h\r\n${body && `Content-Length: ${body.length}\r\n`}\r\n${body}`;
const bodiesIn = (text) => [...text.matchAll(/<(.*?)>/g)].map(([, body]) => body);

/** An upstream that responds only when told to. */
async function holding() {
  const held = [];
  const server = await upstream(({ method, url }, response) =>
    held.push({ line: `${method} ${url}`, response, release: () => response.end(`<${url}>`) }),
  );
  return { ...server, held };
}

describe('pipelined requests', () => {
  test('take a bounded number of places at the upstream, and are all served in order', async () => {
    let [running, most] = [0, 0];
    const server = await upstream(({ url }, response) => {
      most = Math.max(most, ++running);
      setImmediate(() => running-- && response.end(`<${url}>`));
    });
    const pool = { limits: { maxActive: 9, maxQueued: 0 } };
    const rig = await gateway(server, { limits: { maxConcurrentStreams: 8 }, pool });
    const paths = Array.from({ length: 1000 }, (_, at) => `/${at}`);
    const client = connect(rig.port, paths.map((path) => request('GET', path)).join(''));
    expect((await rig.call('/other')).status).toBe(200);
    await client.sees('</999>');
    expect(bodiesIn(client.text)).toEqual(paths);
    expect(most).toBeLessThanOrEqual(9);
  });

  test('are not read without end while they wait', async () => {
    const server = await holding();
    let accepted;
    const share = (socket, serveHere) => {
      accepted = socket;
      serveHere();
    };
    const rig = await gateway(server, { limits: { maxConcurrentStreams: 2 }, share });
    connect(rig.port, request('GET', '/').repeat(100_000));
    for (let at = 0; at < 20; at++) (await until('the next is forwarded', () => server.held[at])).release();
    expect(accepted.bytesRead).toBeLessThan(300_000);
  });

  test('run alone and in order where they are not safe', async () => {
    const server = await holding();
    const rig = await gateway(server);
    const lines = ['GET /1', 'GET /2', 'PUT /3', 'DELETE /4', 'GET /5'];
    const client = connect(rig.port, lines.map((line) => request(...line.split(' '))).join(''));
    for (const together of [lines.slice(0, 2), ...lines.slice(2).map((line) => [line])]) {
      await until('they are forwarded', () => server.held.length >= together.length);
      await sleep(20);
      expect(server.held.map(({ line }) => line).sort()).toEqual(together);
      for (const { release } of server.held.splice(0)) release();
    }
    await client.sees('</5>');
    expect(bodiesIn(client.text)).toEqual(['/1', '/2', '/3', '/4', '/5']);
  });
});

describe('a client that half-closes', () => {
  const CHUNKED = 'POST /a HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n\r\n';

  test.each([
    ['a GET', request('GET', '/a')],
    ['a POST', request('POST', '/a', 'x')],
    ['a chunked POST', CHUNKED],
    ['HTTP/1.0', 'GET /a HTTP/1.0\r\n\r\n'],
    ['an offer of WebSocket', 'GET /a HTTP/1.1\r\nHost: h\r\nUpgrade: websocket\r\nConnection: upgrade\r\n\r\n'],
    ['an offer of h2c', 'GET /a HTTP/1.1\r\nHost: h\r\nUpgrade: h2c\r\nConnection: upgrade\r\n\r\n'],
  ])('after %s gets its response, soon or late', async (_name, text) => {
    const server = await holding();
    const rig = await gateway(server);
    for (const isLate of [false, true]) {
      const client = connect(rig.port);
      client.socket.end(text);
      const { release } = await until('it is forwarded', () => server.held.pop());
      if (isLate) await client.sees('H');
      release();
      expect(await client.closed).toMatch(/^HTTP\/1.1 200 OK\r\n.*<\/a>$/s);
    }
  });

  test('gets the responses to requests that it sent behind a running one', async () => {
    const server = await holding();
    const rig = await gateway(server);
    const client = connect(rig.port, request('GET', '/1'));
    await until('it is forwarded', () => server.held[0]);
    client.socket.end(request('POST', '/2', 'x') + request('GET', '/3'));
    await client.sees('H');
    for (let at = 0; at < 3; at++) (await until('it is forwarded', () => server.held[at])).release();
    expect(bodiesIn(await client.closed)).toEqual(['/1', '/2', '/3']);
  });

  test('in mid-request gets no more than an error', async () => {
    const rig = await gateway(await holding());
    const client = connect(rig.port);
    client.socket.end(request('POST', '/', 'whole').slice(0, -1));
    expect(await client.closed).toMatch(/^HTTP\/1.1 400 /);
  });

  test('is told apart from one that has left, before the response and within it', async () => {
    const server = await holding();
    const rig = await gateway(server);
    for (const [nth, isWithin] of [false, true].entries()) {
      const socket = net.connect(rig.port, '127.0.0.1');
      socket.write(request('GET', '/'));
      const { response } = await until('it is forwarded', () => server.held.pop());
      if (isWithin) await Promise.all([once(socket, 'data'), response.write('event')]);
      socket.destroy();
      await once(response, 'close');
      expect((await rig.outcome(nth)).error).toBe('client_closed');
    }
  });
});

describe('an offer to upgrade that comes with a body', () => {
  const offer = (path) =>
    `POST ${path} HTTP/1.1\r\nHost: h\r\nConnection: Upgrade\r\nUpgrade: h2c\r\nContent-Length: 3\r\n\r\na=1`;

  test('is served as HTTP/1.1, and its connection is kept', async () => {
    const client = connect((await gateway(await upstream())).port);
    for (const path of ['/first', '/second', '/third']) {
      client.socket.write(offer(path));
      await client.sees(`"url":"${path}"`);
    }
    expect(client.text.match(/"body":"a=1"/g)).toHaveLength(3);
  });

  test('loses no request behind it unnoticed', async () => {
    const behind = 'GET /behind HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n';
    const text = await connect((await gateway(await upstream())).port, offer('/first') + behind).closed;
    expect(text).toMatch(/^HTTP\/1.1 200 .*(Connection: close.*"url":"\/first"|"url":"\/behind")/is);
  });
});
