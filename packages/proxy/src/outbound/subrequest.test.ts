import http2 from 'node:http2';
import https from 'node:https';
import { expect, test } from 'vitest';
import { authority } from '../certificates.fixture.ts';
import { connect, echo, gateway, rawUpstream, reservePort, serve, until, upstream } from '../rig.fixture.ts';

const { ca, issue } = authority();
const REQUEST = 'GET / HTTP/1.1\r\nHost: h\r\n\r\n';

/** A gateway that has a request open, on whose behalf `ask` makes subrequests. */
async function asking(settings = {}) {
  let exchange;
  const stage = (given) => new Promise(() => (exchange = given));
  const rig = await gateway({ url: 'http://127.0.0.1:1' }, { stage, ...settings });
  const client = connect(rig.port, REQUEST);
  await until('the request has arrived', () => exchange);
  const ask = (request) => rig.upstreams.subrequest(exchange, request);
  return { ...rig, client, exchange, ask, codeOf: (request) => ask(request).catch(({ code }) => code) };
}

const jsonOf = ({ body }) => JSON.parse(`${body}`);

test.each([
  ['HTTP/1.1', upstream],
  ['HTTP/2', () => serve(http2.createServer(echo), { scheme: 'h2c' })],
])('over %s, it carries the request and its tracing on a pooled connection', async (_version, start) => {
  const trace = { traceparent: `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01`, parentId: 'c', tracestate: 'a=b' };
  const observer = { begin: (request) => Object.assign(request, { requestId: 'id-1', trace }), end() {} };
  const [{ ask }, server] = [await asking({ observer }), await start()];
  const url = `${server.url.replace('//', '//me:pw@')}/a b?c`;
  const response = await ask({ url, method: 'POST', headers: { 'x-a': ['1', '2'], 'content-length': '9' }, body: 'é' });
  expect([response.status, response.headers.header('connection')]).toEqual([200, undefined]);
  expect(jsonOf(response)).toMatchObject({ method: 'POST', url: '/a%20b?c', body: 'é' });
  expect(jsonOf(response).headers).toMatchObject({
    'x-a': '1, 2',
    'x-request-id': 'id-1',
    traceparent: trace.traceparent,
    tracestate: 'a=b',
    authorization: `Basic ${btoa('me:pw')}`,
  });
  expect(jsonOf(await ask({ url: server.url }))).toMatchObject({ method: 'GET', url: '/' });
  expect(server.sockets.size).toBe(1);
});

test("where the node does not trace, it carries the client's trace", async () => {
  const [{ ask, exchange }, { url }] = [await asking(), await upstream()];
  exchange.setHeader('traceparent', 'as sent');
  exchange.setHeader('tracestate', 'a=b');
  expect(jsonOf(await ask({ url })).headers).toMatchObject({ traceparent: 'as sent', tracestate: 'a=b' });
});

test('it verifies TLS by the settings given', async () => {
  const [{ ask, codeOf }, { url }] = [
    await asking(),
    await serve(https.createServer(issue('a'), echo), { scheme: 'https' }),
  ];
  expect(await codeOf({ url })).toBe('upstream_tls_failed');
  expect((await ask({ url, tls: { ca } })).status).toBe(200);
});

test('each failure has its code, and frees its place in the pool', async () => {
  const { ask, codeOf, logs } = await asking({ pool: { limits: { maxActive: 1 } } });
  const { url } = await upstream(({ url: path }, response) =>
    path === '/slow' ? response.write('a') : response.end('abc'),
  );
  expect(await codeOf({ url: `http://127.0.0.1:${await reservePort()}/secret` })).toBe('upstream_refused');
  expect(await codeOf({ url: `${url}/slow`, timeoutMs: 20 })).toBe('upstream_timeout');
  expect(await codeOf({ url, maxBytes: 2 })).toBe('response_too_large');
  expect(await codeOf({ url, headers: { a: 'b\r\nc: d' } })).toBe('invalid_header');
  expect(await codeOf({ url, method: 'GET /' })).toBe('internal_error');
  expect(await codeOf({ url: 'ftp://127.0.0.1' })).toBe('internal_error');
  expect(`${(await ask({ url, maxBytes: 3 })).body}`).toBe('abc');
  expect(logs[0].code).toBe('upstream_refused');
  expect(JSON.stringify(logs)).not.toContain('secret');
});

test("it waits in the pool's queue, up to its bound", async () => {
  const [{ codeOf }, { url }] = [await asking({ pool: { limits: { maxActive: 1, maxQueued: 1 } } }), await upstream()];
  const results = await Promise.all([codeOf({ url }), codeOf({ url }), codeOf({ url })]);
  expect(results.map((result) => result.status ?? result)).toEqual([200, 200, 'upstream_busy']);
});

test.each([
  ['GET', 204],
  ['POST', 'upstream_reset'],
])('on a pooled connection that turns out to be dead, %s gives %s', async (method, expected) => {
  const { url } = await rawUpstream((socket, nth) =>
    nth === 1 ? socket.write('HTTP/1.1 204 OK\r\n\r\n') : socket.destroy(),
  );
  const { ask, codeOf } = await asking();
  await ask({ url });
  const result = await codeOf({ url, method });
  expect(result.status ?? result).toBe(expected);
});

test('it ends when the client leaves', async () => {
  const [{ codeOf, client }, { url, sockets }] = [await asking(), await upstream(() => {})];
  const result = codeOf({ url });
  await until('the subrequest has connected', () => sockets.size === 1);
  client.socket.resetAndDestroy();
  expect([await result, await codeOf({ url })]).toEqual(['client_closed', 'client_closed']);
  await until('its connection is closed', () => sockets.size === 0);
});

test('it outlives a response that was delivered', async () => {
  const { ask, exchange, outcome } = await asking();
  const { url } = await upstream((_request, response) => outcome().then(() => response.end('late')));
  const result = ask({ url });
  exchange.respond(204, {}, '');
  expect(`${(await result).body}`).toBe('late');
});
