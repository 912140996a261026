// The fast server and client beside Node's own parser. FUZZ_RUNS and FUZZ_SEED make a longer or another run.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { connect, gateway, rawUpstream, until, upstream } from '../rig.fixture.ts';
import { readFastRequest } from './request-parser.ts';
import { ResponseParser } from './response-parser.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 3000);
const seeded = (share = 1) => ({ seed: Number(process.env.FUZZ_SEED ?? 9), numRuns: Math.ceil(RUNS * share) });
const patient = { timeout: 60_000 + RUNS * 10 };

const oneOf = (...choices) => fc.constantFrom(...choices);
const mostly = (usual, ...odd) =>
  fc.oneof({ weight: 12, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: oneOf(...odd) });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const ODD_BYTES = [
  '\r',
  '\n',
  '\r\n',
  ' ',
  '\t',
  '\0',
  ':',
  ';',
  ',',
  '"',
  '\\',
  '#',
  '%',
  '0',
  'f',
  '\x7f',
  '\x80',
  '\xa0',
  '\xff',
  '\v',
  '',
];

const field = oneOf(
  ...[
    'Accept: */*',
    'X-Empty:',
    'x-padded: \t a b \t',
    'X-Bytes: caf\xe9\xa0',
    'Cookie: a=1',
    'cookie: b=2',
    'TE: trailers',
  ],
  ...['Connection: keep-alive', 'Connection: Keep-Alive', 'X-Colon: a:b', 'Trailer: X-Sum', 'Keep-Alive: timeout=5'],
);
const oddField = oneOf(
  ...[
    'Connection: close',
    'Connection: close\t',
    'Connection: upgrade',
    'Upgrade: websocket',
    'Proxy-Connection: close',
    'Host: other',
  ],
  ...[
    'Content-Length: 3',
    'Content-Length: +3',
    'Content-Length: 0\t',
    'content-length:  003 ',
    'Content-Length : 3',
    'Content-Length: 3, 3',
  ],
  ...[
    'Transfer-Encoding: chunked',
    'Transfer-Encoding: chunked\t',
    'Transfer-Encoding: gzip',
    'Transfer-Encoding:',
    ' folded',
    'Expect: 100-continue',
  ],
);
const fields = fc
  .array(fc.oneof({ weight: 8, arbitrary: field }, { weight: 1, arbitrary: oddField }), { maxLength: 4 })
  .map((lines) => lines.map((line) => `${line}\r\n`).join(''));
const body = oneOf('', 'abc', '\xff\0\r\n\r\n', 'GET /hidden HTTP/1.1\r\nHost: a\r\n\r\n');
const sized = body.map((text) => `Content-Length: ${text.length}\r\n\r\n${text}`);
const chunk = fc
  .tuple(body, mostly('', ';a', ';a=b', ';a="b c"', ';', ' ', ';a='))
  .map(([text, extension]) => (text ? `${text.length.toString(16)}${extension}\r\n${text}\r\n` : ''));
const chunked = joined(
  oneOf('Transfer-Encoding: chunked\r\n\r\n'),
  chunk,
  chunk,
  oneOf('0\r\n', '00\r\n'),
  fields,
  oneOf('\r\n'),
);

/** Mostly as it is; else with a few bytes put in or over others. */
const mutated = (texts) =>
  fc
    .tuple(
      texts,
      fc.oneof(fc.constant([]), fc.array(fc.tuple(fc.nat(), oneOf(0, 1), oneOf(...ODD_BYTES)), { maxLength: 2 })),
    )
    .map(([text, edits]) =>
      edits.reduce(
        (all, [at, over, put]) => all.slice(0, at % all.length) + put + all.slice((at % all.length) + over),
        text,
      ),
    );

const request = joined(
  oneOf('GET ', 'GET ', 'POST ', 'PUT ', 'DELETE ', 'HEAD ', 'PATCH ', 'OPTIONS '),
  mostly('/a/b?c=d', '/', '//a/../b', '/%zz', '/a#b', '/\xe9', '/{"<|>^`}?[\\]?', '*', 'http://a/b'),
  mostly(' HTTP/1.1\r\nHost: a\r\n', ' HTTP/1.0\r\n', ' HTTP/1.1\r\n', ' HTTP/1.1\nHost: a\n'),
  fields,
  fc.oneof(oneOf('\r\n'), sized, sized, chunked),
);
const interim = joined(
  mostly('HTTP/1.1 ', 'HTTP/1.0 '),
  oneOf('100 Continue\r\n', '102 Processing\r\n', '103 Early Hints\r\nLink: </a>\r\n', '199\r\n'),
  fields,
  oneOf('\r\n'),
);
const answer = joined(
  fc.oneof({ weight: 4, arbitrary: fc.constant('') }, { weight: 1, arbitrary: interim }),
  mostly(
    'HTTP/1.1 200 OK\r\n',
    'HTTP/1.0 200 OK\r\n',
    'HTTP/1.1 200\r\n',
    'HTTP/1.1 404 \r\n',
    'HTTP/1.1 204 None\r\n',
    'HTTP/1.1 304 Same\r\n',
  ),
  fields,
  fc.oneof(
    sized,
    chunked,
    body.map((text) => `\r\n${text}`),
  ),
);
const cuts = fc.array(fc.nat(), { maxLength: 3 });

function split(text, places) {
  const edges = [0, ...places.map((place) => place % (text.length + 1)).sort((a, b) => a - b), text.length];
  return edges
    .slice(1)
    .flatMap((end, at) => (end > edges[at] ? [Buffer.from(text.slice(edges[at], end), 'latin1')] : []));
}

const textOf = async (stream) => Buffer.concat(await stream.toArray()).toString('latin1');
const quietSocket = () => new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });

describe('what the fast parsers accept, node:http reads alike', () => {
  it('among requests', patient, async () => {
    const server = http.createServer({ requireHostHeader: false });
    const readByNode = (text) =>
      new Promise((resolve) => {
        const socket = quietSocket();
        server.removeAllListeners('clientError').on('clientError', (error) => resolve(error.code));
        server.removeAllListeners('request').on('request', async (incoming) => {
          resolve({
            method: incoming.method,
            target: incoming.url,
            lines: incoming.rawHeaders,
            body: await textOf(incoming),
          });
          socket.destroy();
        });
        server.emit('connection', socket);
        socket.push(text, 'latin1');
      });
    let accepted = 0;
    const property = fc.asyncProperty(mutated(request), async (text) => {
      const plain = readFastRequest(Buffer.from(`${text}\r\nleft from an earlier read`, 'latin1'), text.length, 16_384);
      if (!plain) return;
      accepted++;
      const { method, target, rawHeaders: lines, bodyStart } = plain;
      expect(await readByNode(text)).toEqual({ method, target, lines, body: text.slice(bodyStart) });
    });
    await fc.assert(property, seeded());
    expect(accepted).toBeGreaterThan(RUNS / 10);
  });

  it('among responses, however they are split', patient, async () => {
    function readByFastParser(pieces) {
      const read = { body: '' };
      const listener = {
        onInterim() {},
        onHead: (status, reason, lines) => Object.assign(read, { status, reason, lines }),
        onData: (bytes) => Object.assign(read, { body: read.body + bytes.toString('latin1') }),
      };
      const parser = new ResponseParser(listener, 16_384);
      parser.expect();
      try {
        for (const piece of pieces)
          parser.feed(Buffer.concat([piece, Buffer.from('\r\nleft from an earlier read')]), piece.length);
      } catch (error) {
        expect(error.code).toBe('upstream_malformed');
        return undefined;
      }
      return parser.isOver || parser.endsWithConnection
        ? { ...read, trailers: parser.rawHeaders, isReusable: parser.isReusable }
        : undefined;
    }
    const readByNode = (pieces) =>
      new Promise((resolve) => {
        const socket = quietSocket();
        const asked = http.get(
          { createConnection: () => socket, headers: { connection: 'keep-alive' } },
          (incoming) => {
            const { statusCode: status, statusMessage: reason, rawHeaders: lines } = incoming;
            textOf(incoming).then(
              (text) =>
                resolve({
                  status,
                  reason,
                  lines,
                  body: text,
                  trailers: incoming.rawTrailers,
                  keeps: asked.shouldKeepAlive,
                }),
              resolve,
            );
          },
        );
        asked.on('error', resolve).on('socket', () => {
          for (const piece of [...pieces, null]) socket.push(piece);
        });
      });
    let accepted = 0;
    const property = fc.asyncProperty(mutated(answer), cuts, async (text, places) => {
      const read = readByFastParser(split(text, []));
      expect(readByFastParser(split(text, places))).toEqual(read);
      if (!read) return;
      accepted++;
      // The fast client drops the connection at bytes beyond the response, where Node fails the request.
      let end = text.length;
      while (
        JSON.stringify({ ...readByFastParser(split(text.slice(0, end - 1), [])), isReusable: 0 }) ===
        JSON.stringify({ ...read, isReusable: 0 })
      )
        end--;
      const { keeps, ...byNode } = await readByNode(split(text.slice(0, end), []));
      const { isReusable, ...byFastClient } = read;
      expect(byNode).toEqual(byFastClient);
      if (isReusable) expect([keeps, end]).toEqual([true, text.length]);
    });
    await fc.assert(property, seeded());
    expect(accepted).toBeGreaterThan(RUNS / 10);
  });
});

it('serves split and pipelined requests as a listener without the fast server does', patient, async () => {
  const stage = async (exchange) => {
    const { method, path, query } = exchange;
    const sent = Buffer.from(await exchange.readBody(1000)).toString('latin1');
    exchange.respond(200, { date: 'today' }, JSON.stringify([method, path, query, exchange.rawHeaders(), sent]));
  };
  const to = await upstream();
  const rigs = [await gateway(to, { stage, fastServer: true }), await gateway(to, { stage, fastServer: false })];
  async function answersOf({ port }, pieces) {
    const socket = net.connect({ port, host: '127.0.0.1', noDelay: true });
    let heard = '';
    socket.on('error', () => {}).on('data', (bytes) => (heard += bytes.toString('latin1')));
    const closed = new Promise((resolve) => socket.on('close', resolve));
    await once(socket, 'connect');
    for (const piece of pieces) {
      socket.write(piece);
      await nextTurn().then(nextTurn);
    }
    await closed;
    return heard.replace(/^(Connection: keep-alive|Keep-Alive: .*)\r\n/gm, '');
  }
  // Whether a request ahead of a broken one is still answered depends on timing, with or without the fast server.
  const sound = joined(
    oneOf('GET', 'POST', 'HEAD'),
    oneOf(' /a?b HTTP/1.1\r\nHost: a\r\n', ' /a/../%zz HTTP/1.1\r\nhost:b\r\n'),
    field.map((line) => `${line}\r\n`),
    fc.oneof(oneOf('\r\n'), sized, oneOf('Transfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\n\r\n')),
  );
  const property = fc.asyncProperty(fc.array(sound, { maxLength: 4 }), cuts, async (texts, places) => {
    const pieces = split(`${texts.join('')}GET /last HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`, places);
    const [withFastServer, without] = await Promise.all(rigs.map((rig) => answersOf(rig, pieces)));
    const undated = (text) => text.replace(/^Date: .*\r\n/gm, '');
    expect(undated(withFastServer)).toBe(undated(without));
    expect(withFastServer.match(/HTTP\/1\.1 \d{3} /g)).toHaveLength(texts.length + 1);
  });
  await fc.assert(property, seeded(0.05));
});

it('carries an upload and then a tunnel on a connection that began with plain requests', async () => {
  const to = await upstream(async (incoming, answer) => answer.end(`[${(await textOf(incoming)).length} bytes]`));
  to.server.on('upgrade', (_, socket) => {
    socket.write('HTTP/1.1 101 Go\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n');
    socket.pipe(socket);
  });
  const client = connect((await gateway(to)).port);
  const large = 'abcdefg'.repeat(300_000);
  for (const size of [1, 2, large.length, 3]) {
    client.socket.write(`POST / HTTP/1.1\r\nHost: a\r\nContent-Length: ${size}\r\n\r\n${large.slice(0, size)}`);
    await client.sees(`[${size} bytes]`);
  }
  client.socket.write('GET / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n');
  await client.sees(' 101 ');
  client.socket.write(`${large}!`);
  await client.sees('!');
  expect(client.text.endsWith(`\r\n\r\n${large}!`)).toBe(true);
});

it('loses no byte of small responses that a client leaves unread until its socket is full', async () => {
  const body = (nth) => `${nth}.`.padEnd(7000, 'x');
  const rig = await gateway(await upstream(), { stage: (exchange) => exchange.respond(200, {}, body(exchange.query)) });
  const client = connect(rig.port);
  client.socket.pause();
  let asked = 0;
  for (let waited = 0; waited < 50; waited++, await nextTurn()) {
    if (rig.outcomes.length < asked) continue;
    client.socket.write(`GET /?${asked++} HTTP/1.1\r\nHost: a\r\n\r\n`);
    waited = 0;
  }
  client.socket.resume();
  await client.sees(body(asked - 1));
  const bodies = client.text.split(/HTTP\/1\.1 200 OK\r\n(?:.+\r\n)*\r\n/).slice(1);
  expect([bodies.length, bodies.every((text, at) => text === body(at))]).toEqual([asked, true]);
});

it('uses a connection no more once the upstream has sent what nobody asked for', async () => {
  const ok = (text) => `HTTP/1.1 200 OK\r\nContent-Length: ${text.length}\r\n\r\n${text}`;
  const to = await rawUpstream((socket, nth) => socket.write(ok(`answer ${nth}`) + ok('smuggled')));
  const rig = await gateway(to);
  expect([(await rig.call()).text, (await rig.call()).text]).toEqual(['answer 1', 'answer 1']);
});

it.each(['HTTP/1.0 100 Continue', 'HTTP/1.1 103 Early Hints\r\nConnection: close'])(
  'refuses an answer that follows %j, which ended the connection',
  (head) => {
    const parser = new ResponseParser({ onInterim() {}, onHead() {}, onData() {} }, 16_384);
    const bytes = Buffer.from(`${head}\r\n\r\nHTTP/1.1 204 None\r\n\r\n`);
    parser.expect();
    expect(() => parser.feed(bytes, bytes.length)).toThrow('an interim response ends the connection');
  },
);

it.each([
  ['keep-alive', true],
  ['X-Hop, Keep-Alive', true],
  ['X-Hop, Close', false],
  ['close\t%', false],
  ['close x', false],
])('judges by Connection: %j whether a connection can be used again', (value, isReusable) => {
  const parser = new ResponseParser({ onInterim() {}, onHead() {}, onData() {} }, 16_384);
  const bytes = Buffer.from(`HTTP/1.1 204 None\r\nConnection: ${value}\r\n\r\n`);
  parser.expect();
  parser.feed(bytes, bytes.length);
  expect(parser).toMatchObject({ isOver: true, isReusable });
});

it('sheds newcomers only while a long queue stands, and serves all that queued', async () => {
  const stage = (exchange) => {
    for (const start = performance.now(); performance.now() - start < 1; );
    exchange.respond(204, {}, '');
  };
  const rig = await gateway(await upstream(), { stage, limits: { overloadWaitMs: 20 } });
  async function press(connections, isEnough) {
    const ask = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n';
    const clients = Array.from({ length: connections }, () => connect(rig.port));
    await until('all are connected', () => rig.listener.openConnections === connections);
    for (const { socket } of clients) socket.on('data', () => isEnough(clients) || socket.write(ask)).write(ask);
    await until('there has been enough', () => isEnough(clients));
    for (const { socket } of clients) socket.destroy();
    await until('all are gone', () => rig.listener.openConnections === 0);
    return clients.map(({ text }) => text).join('');
  }
  expect(await press(64, () => rig.outcomes.length > 1300)).not.toContain(' 503 ');
  expect(await press(400, (clients) => clients.some(({ text }) => text.includes('node_overloaded')))).toMatch(
    /503 .*retry-after: 1/s,
  );
});
