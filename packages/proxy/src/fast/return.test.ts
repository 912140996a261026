// A connection comes back to the fast server, and loses no byte on the way.
import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import tls from 'node:tls';
import { describe, expect, onTestFinished, test } from 'vitest';
import { authority } from '../certificates.fixture.ts';
import { connect, gateway, until, upstream } from '../rig.fixture.ts';

const { ca, issue } = authority();
const GET = 'GET /plain HTTP/1.1\r\nHost: h\r\n\r\n';
const post = (path, framing, body) => `POST ${path} HTTP/1.1\r\nHost: h\r\n${framing}\r\n\r\n${body}`;
const CHUNKED = post('/odd', 'Transfer-Encoding: chunked', '3\r\nabc\r\n0\r\n\r\n');
const SIZED = post('/odd', 'Content-Length: 3', 'abc');

async function start(options) {
  const [servers, sockets] = [[], []];
  const metrics = { series: (_, { server }) => ({ add: () => servers.push(server) }) };
  const target = await upstream(async (request, response) => {
    response.end(`<${request.method} ${request.url} ${Buffer.concat(await request.toArray()).length}>`);
  });
  const share = (socket, serve) => sockets.push(socket) && serve();
  return { ...(await gateway(target, { fastServer: true, metrics, share, ...options })), servers, sockets };
}

function talk(client, { sockets }) {
  const responses = () => client.text.match(/<[^>]*>/g) ?? [];
  /** Each piece is read on its own. Resolves once the connection has had time to move. */
  async function send(count, ...pieces) {
    const wanted = responses().length + count;
    for (const piece of pieces) {
      const before = sockets[0]?.bytesRead ?? 0;
      client.socket.write(piece);
      do await nextTurn();
      while (!(sockets[0]?.bytesRead > before));
    }
    while (responses().length < wanted) await once(client.socket, 'data');
    for (const _ of [1, 2, 3]) await nextTurn();
  }
  return { send, responses };
}

describe.each(['in plain text', 'under TLS'])('%s', (kind) => {
  const pair = issue('gateway.test');

  async function open() {
    if (kind === 'in plain text') {
      const rig = await start();
      return { ...rig, ...talk(connect(rig.port), rig) };
    }
    const rig = await start({ tls: { certificateFor: () => pair } });
    const client = { text: '', socket: tls.connect({ host: '127.0.0.1', port: rig.port, ca }) };
    client.socket.on('data', (chunk) => (client.text += chunk));
    onTestFinished(() => client.socket.destroy());
    await once(client.socket, 'secureConnect');
    return { ...rig, ...talk(client, rig) };
  }

  test.each([
    ['chunked', [CHUNKED], 3],
    ['large', [post('/odd', 'Content-Length: 200000', 'x'.repeat(200_000))], 200_000],
    ['split', [SIZED.slice(0, 20), SIZED.slice(20)], 3],
    ['expecting', [post('/odd', 'Expect: 100-continue\r\nContent-Length: 3', ''), 'abc'], 3],
  ])('after a %s request, again and again', async (_, pieces, length) => {
    const { send, responses, servers } = await open();
    for (const _ of [1, 2, 3]) {
      await send(1, ...pieces);
      await send(1, GET);
    }
    expect(responses()).toEqual(
      Array(3)
        .fill([`<POST /odd ${length}>`, '<GET /plain 0>'])
        .flat(),
    );
    expect(servers).toEqual(Array(3).fill(['http1', 'fast']).flat());
  });
});

test('not while the parser holds the start of the next request, wherever that is cut', async () => {
  const { port, servers, sockets } = await start();
  const { send, responses } = talk(connect(port), { sockets });
  // Read from its second line on, this would be another request.
  const next = post('/outer', `Content-Length: ${GET.length}`, GET);
  for (let cut = 1; cut < next.length; cut++) {
    await send(1, CHUNKED + next.slice(0, cut));
    await send(1, next.slice(cut));
    await send(1, GET);
    expect(responses().slice(-3)).toEqual(['<POST /odd 3>', `<POST /outer ${GET.length}>`, '<GET /plain 0>']);
    expect(servers.slice(-3)).toEqual(['http1', 'http1', 'fast']);
  }
});

test('not before the body of a request that was rejected early has ended', async () => {
  const stage = (exchange) => exchange.path === '/odd' && exchange.respond(403, [], '<no>');
  const { port, servers, sockets } = await start({
    handle: (exchange) => stage(exchange) === false && exchange.respond(200, [], '<yes>'),
  });
  const { send, responses } = talk(connect(port), { sockets });
  await send(1, post('/odd', `Content-Length: ${GET.length}`, ''));
  await send(0, GET);
  await send(1, GET);
  expect([responses(), servers]).toEqual([
    ['<no>', '<yes>'],
    ['http1', 'fast'],
  ]);
});

test('leaves no listener behind, and is then closed when idle', async () => {
  const { port, sockets, listener } = await start();
  const client = connect(port);
  const { send } = talk(client, { sockets });
  const listeners = () =>
    sockets[0]
      .eventNames()
      .map((name) => [name, sockets[0].listenerCount(name)])
      .sort();
  await send(1, GET);
  const before = listeners();
  for (let round = 0; round < 15; round++) for (const request of [CHUNKED, GET]) await send(1, request);
  expect(listeners()).toEqual(before);
  listener.shed(true);
  await until('it is closed', () => client.socket.destroyed);
});

test('a connection whose every request is odd stays for 16 of them at most', async () => {
  const { port, servers, sockets } = await start();
  const { send } = talk(connect(port), { sockets });
  for (const request of [...Array(40).fill(CHUNKED), ...Array(17).fill(GET)]) await send(1, request);
  expect(servers.indexOf('fast')).toBe(1 + 2 + 4 + 8 + 16 + 16);
});
