import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http2 from 'node:http2';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { reservePort } from '../support/ports.js';
import { connect, curl, echo, rawUpstream, serve, sharedProxy, until, upstream, withPaths } from './support.js';

const proxy = sharedProxy({
  conf: {
    trusted_proxies: ['127.0.0.2'],
    http_server_options: {
      max_header_bytes: 16_384,
      max_url_bytes: 4096,
      max_request_body_size: 8 << 20,
      max_held_body_bytes: 100,
      max_json_depth: 3,
    },
  },
});
const sha = (bytes) => createHash('sha256').update(bytes).digest('hex');
const raw = (head) => connect(proxy.node.port, `${head}\r\nHost: h\r\nConnection: close\r\n\r\n`).closed;
const bodyOf = (response) => JSON.parse(response.slice(response.indexOf('{'), response.lastIndexOf('}') + 1));

describe.each(['--http1.0', '--http1.1', '--http2-prior-knowledge'])('curl %s', (version) => {
  test('keeps escapes, the query, cookies and the bytes of a compressed response', async () => {
    const packed = gzipSync('text '.repeat(1000));
    const server = await upstream(({ url }, response) => {
      response
        .writeHead(200, ['Set-Cookie', 'a=1', 'Set-Cookie', 'b=2', 'Content-Encoding', 'gzip', 'X-Url', url])
        .end(packed);
    });
    const api = await proxy.define(server);
    const text = await curl(
      version,
      '-i',
      '--compressed',
      '-w',
      '\n%{size_download}',
      `${api.url}/a%2F%2Fb%7e?x=%zz&x=+&y`,
    );
    expect(text).toMatch(/set-cookie: a=1\r\nset-cookie: b=2\r\n/i);
    expect(text).toContain(': /a%2F%2Fb%7e?x=%zz&x=+&y\r\n');
    expect(text.endsWith(`text \n${packed.length}`)).toBe(true);
  });

  test('uploads 3 MiB, after a go-ahead where it waits for one', async () => {
    const bytes = randomBytes(3 << 20);
    proxy.node.write('upload', bytes);
    const api = await proxy.define(
      await upstream(async (sent, response) => response.end(sha(Buffer.concat(await sent.toArray())))),
    );
    const file = path.join(proxy.node.dir, 'upload');
    expect(await curl(version, '--expect100-timeout', '60', '-T', file, `${api.url}/x`)).toBe(sha(bytes));
  });

  test('sees a response that breaks off as broken', async () => {
    const server = await rawUpstream((socket) =>
      socket.end('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n'),
    );
    await expect(curl(version, `${(await proxy.define(server)).url}/`)).rejects.toThrow(/curl: \((16|18|52|56|92)\)/);
  });
});

test.each([
  ['HEAD', '200 OK\r\nContent-Length: 5', ''],
  ['GET', '204 No Content', ''],
  ['GET', '304 Not Modified\r\nETag: "v"', ''],
  ['GET', '206 Partial Content\r\nContent-Range: bytes 1-2/9\r\nContent-Length: 2', 'bc'],
  ['GET', '200 OK\r\nTransfer-Encoding: chunked', '1\r\na\r\n0\r\nX-Sum: 1\r\n\r\n'],
])('%s that gets %j is relayed as it is', async (method, head, body) => {
  const api = await proxy.define(await rawUpstream((socket) => socket.write(`HTTP/1.1 ${head}\r\n\r\n${body}`)));
  const response = await raw(`${method} ${api.path}/ HTTP/1.1\r\nTE: trailers`);
  for (const line of head.split('\r\n')) expect(response).toContain(`${line}\r\n`);
  expect(response.slice(response.indexOf('\r\n\r\n') + 4)).toBe(body);
});

test('early hints pass, and a response that comes before the upload ends', async () => {
  const server = await upstream((_sent, response) => {
    response.writeEarlyHints({ link: '</a.css>; rel=preload' });
    response.writeHead(403).end('enough');
  });
  const api = await proxy.define(server);
  const client = connect(
    proxy.node.port,
    `PUT ${api.path}/ HTTP/1.1\r\nHost: h\r\nContent-Length: 999999\r\n\r\nstart`,
  );
  await client.sees('enough');
  expect(client.text).toMatch(/^HTTP\/1.1 103 .*a\.css.*HTTP\/1.1 403 /s);
});

test('a client that leaves cancels the upstream request', async () => {
  const server = await upstream(() => {});
  const api = await proxy.define(server);
  const arrived = once(server.server, 'request');
  const client = connect(proxy.node.port, `GET ${api.path}/ HTTP/1.1\r\nHost: h\r\n\r\n`);
  const [, response] = await arrived;
  client.socket.destroy();
  await once(response, 'close');
  expect(response.writableEnded).toBe(false);
});

test('an h2c target is spoken to in HTTP/2', async () => {
  const api = await proxy.define(await serve(http2.createServer(echo), { scheme: 'h2c' }));
  expect(JSON.parse(await curl('-d', 'sent', `${api.url}/x`))).toMatchObject({
    httpVersion: '2.0',
    url: '/x',
    body: 'sent',
  });
});

test('X-Forwarded-For counts only from a trusted proxy, and Connection cannot strip it', async () => {
  const api = await proxy.define();
  const seen = async (from) => {
    const headers = ['X-Forwarded-For: 192.0.2.7', 'Connection: x-hop, x-forwarded-proto', 'X-Hop: 1'];
    return JSON.parse(await curl('--interface', from, ...headers.flatMap((line) => ['-H', line]), `${api.url}/`))
      .headers;
  };
  const direct = await seen('127.0.0.1');
  expect(direct).toMatchObject({ 'x-forwarded-for': '127.0.0.1', 'x-forwarded-proto': 'http' });
  expect(direct).not.toHaveProperty('x-hop');
  expect((await seen('127.0.0.2'))['x-forwarded-for']).toBe('192.0.2.7, 127.0.0.2');
});

test('whatever end-to-end headers are sent arrive byte for byte, in order', async () => {
  const api = await proxy.define(await upstream());
  const name = fc.stringMatching(/^[Zz]-[A-Za-z0-9_.-]{1,8}$/);
  const value = fc.stringMatching(/^([!-~\x80-\xff]([ -~\x80-\xff]{0,20}[!-~\x80-\xff])?)?$/);
  const property = fc.asyncProperty(fc.array(fc.tuple(name, value), { maxLength: 8 }), async (fields) => {
    const response = await raw([`GET ${api.path}/ HTTP/1.1`, ...fields.map((field) => field.join(': '))].join('\r\n'));
    const { rawHeaders } = bodyOf(Buffer.from(response, 'latin1').toString());
    expect(rawHeaders.filter((_text, at) => /^z-/i.test(rawHeaders[at - (at % 2)]))).toEqual(fields.flat());
  });
  await fc.assert(property, { seed: 5, numRuns: 100 });
});

test('no spelling of a path leads through an open API to a closed one', async () => {
  const whole = (listen_path, use_keyless) => ({ use_keyless, proxy: { listen_path, strip_listen_path: false } });
  await proxy.define(undefined, whole('/open/', true));
  await proxy.define(undefined, whole('/open/closed/', false));
  await proxy.define(undefined, whole('/closed/', false));
  const piece = fc.constantFrom(
    ...'/ / // .. . %2e %2E%2e %2f %5c \\ ; closed closed/ CLOSED %63losed %43losed open x'.split(' '),
  );
  let forwarded = 0;
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 7 }), async (pieces) => {
    const response = await raw(`GET /open/${pieces.join('')}/x HTTP/1.1`);
    expect(response).toMatch(/^HTTP\/1.1 (200|40[014])/);
    if (!response.startsWith('HTTP/1.1 200')) return;
    forwarded++;
    const lenient = path.posix.normalize(
      decodeURIComponent(bodyOf(response).url)
        .replaceAll('\\', '/')
        .replace(/;[^/]*/g, ''),
    );
    expect(lenient).toMatch(/^\/open\/(?!closed\/)/i);
  });
  await fc.assert(property, { seed: 5, numRuns: 400 });
  expect(forwarded).toBeGreaterThan(100);
});

test('no spelling of a path slips past a block list or out of an allow list', async () => {
  const blocking = await proxy.define(undefined, withPaths({ black_list: [{ method: 'GET', path: '/admin/{id}' }] }));
  const allowing = await proxy.define(undefined, withPaths({ white_list: [{ method: 'GET', path: '/public/{id}' }] }));
  const spellings = [
    '/admin/1',
    '/ADMIN/1',
    '//admin//1',
    '/%61dmin/1',
    '/admin%2F1',
    '/admin;x/1',
    '/public/../admin/1',
    '/public/%2e%2e/admin/1',
    '/public/..%2Fadmin%2F1',
  ];
  const { hits } = proxy.cluster.upstream;
  for (const api of [blocking, allowing]) {
    for (const spelling of spellings)
      expect([400, 403], spelling).toContain((await api.send(`GET ${spelling}`)).status);
  }
  expect(proxy.cluster.upstream.hits).toBe(hits);
  for (const api of [blocking, allowing]) expect((await api.send('GET /public/X')).json.url).toBe('/public/X');
});

test("letter case alone does not take a path from one API to another's upstream", async () => {
  const at = (listen_path) => proxy.define(undefined, { proxy: { listen_path } });
  const [, inner] = [await at('/case/'), await at('/case/Inner/'), await at('/case/twin/'), await at('/case/Twin/')];
  const statuses = (...paths) =>
    Promise.all(paths.map(async (rest) => (await proxy.node.send(`GET /case/${rest}/`)).status));
  expect(await statuses('Inner', 'twin', 'Twin', 'OTHER', 'inner', 'TWIN')).toEqual([200, 200, 200, 200, 400, 400]);
  await proxy.node.must(`DELETE /tyk/apis/${inner.id}`);
  expect(await statuses('inner')).toEqual([200]);
});

test('a body that a rule looks into is bounded in size and depth, and a pattern takes linear time', async () => {
  const schema = { properties: { name: { type: 'string', pattern: '^(a+)+$' } } };
  const api = await proxy.define(
    undefined,
    withPaths({ validate_json: [{ method: 'POST', path: '/(x+)+y', schema }] }),
  );
  const bodies = [{ a: [[1]] }, { a: [[[1]]] }, { a: 'a'.repeat(100) }, { name: `${'a'.repeat(80)}!` }];
  const responses = await Promise.all(bodies.map((body) => api.send('POST /xy', { body })));
  expect(responses.map(({ status }) => status)).toEqual([200, 400, 413, 422]);
  expect((await api.send(`POST /${'x'.repeat(2000)}`, { body: bodies[2] })).status).toBe(200);
});

test('a stale pooled connection costs a GET nothing, and a POST is not sent twice', async () => {
  const methods = [];
  const server = await rawUpstream((socket, nth, head) => {
    methods.push(String(head).split(' ')[0]);
    if (nth === 1) socket.write('HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n');
    else socket.destroy();
  });
  const api = await proxy.define(server);
  for (let count = 0; count < 5; count++) expect((await api.send()).status).toBe(200);
  expect(methods.length).toBeGreaterThan(5);
  for (let count = 0; count < 3; count++) await api.send('POST /', { body: 'x' });
  expect(methods.filter((method) => method === 'POST')).toHaveLength(3);
});

test('refused and reset are told apart, in the response and in the log', async () => {
  const targets = {
    upstream_refused: { url: `http://127.0.0.1:${await reservePort()}` },
    upstream_reset: await rawUpstream((socket) => socket.resetAndDestroy()),
  };
  for (const [code, target] of Object.entries(targets)) {
    const api = await proxy.define(target);
    expect(await api.send()).toMatchObject({ status: 502, json: { code } });
    await proxy.node.logged(/./, (line) => line.api === api.id && line.code === code);
  }
});

test.each([
  [414, 'url_too_long', `/${'a'.repeat(5000)} HTTP/1.1`],
  [431, 'headers_too_large', `/ HTTP/1.1\r\nX-Big: ${'a'.repeat(20_000)}`],
  [413, 'request_too_large', '/ HTTP/1.1\r\nContent-Length: 9000000'],
])('a limit from the config gives %i %s', async (status, code, rest) => {
  const api = await proxy.define();
  const client = connect(proxy.node.port, `POST ${api.path}${rest}\r\nHost: h\r\n\r\n`);
  await client.sees(code);
  expect(client.text).toMatch(`HTTP/1.1 ${status} `);
});

describe('with little patience', () => {
  const hasty = sharedProxy({
    conf: {
      http_server_options: { headers_timeout_ms: 1000, read_timeout: 1, idle_timeout_ms: 1000 },
      upstreams: { max_active_requests: 1, max_queued_requests: 1 },
    },
  });

  test('a slow head and a slow body get 408, and an idle connection is closed', async () => {
    const [slow, quick] = [await hasty.define(await upstream()), await hasty.define()];
    const sent = [
      `GET ${slow.path}/ HTTP/1.1\r\nHo`,
      `POST ${slow.path}/ HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nx`,
      `GET ${quick.path}/ HTTP/1.1\r\nHost: h\r\n\r\n`,
    ];
    const responses = await Promise.all(sent.map((text) => connect(hasty.node.port, text).closed));
    expect(responses.map((response) => response.split(' ')[1])).toEqual(['408', '408', '200']);
  });

  test('a request beyond the queue of an upstream gets 503 at once', async () => {
    const held = [];
    const api = await hasty.define(await upstream((_sent, response) => held.push(response)));
    const sent = [api.send(), api.send(), api.send()];
    expect(await Promise.race(sent)).toMatchObject({ status: 503, json: { code: 'upstream_busy' } });
    for (const nth of [0, 1]) (await until('a request is forwarded', () => held[nth])).end();
    expect((await Promise.all(sent)).map(({ status }) => status).sort()).toEqual([200, 200, 503]);
  });
});

test('CORS allows credentials to a listed origin and never through *, and a definition is told so', async () => {
  const CORS = { enable: true, allow_credentials: true, allowed_origins: ['*', 'https://app.test'] };
  const api = await proxy.define(undefined, { CORS });
  for (const line of ['GET /', 'OPTIONS /']) {
    const grantTo = async (origin) => {
      const { headers } = await api.send(line, { headers: { origin, 'access-control-request-method': 'GET' } });
      return [headers['access-control-allow-origin'], headers['access-control-allow-credentials']];
    };
    expect(await grantTo('https://app.test')).toEqual(['https://app.test', 'true']);
    expect(await grantTo('https://other.test')).toEqual(['*', undefined]);
  }
  const { warnings } = await proxy.node.must(`PUT /tyk/apis/${api.id}`, api.definition);
  expect(JSON.stringify(warnings)).toMatch(/allow_credentials.*origin \*/);
});
