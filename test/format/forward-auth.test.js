// What `forward_auth` promises, on real nodes.
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { startServer } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { threeNodes } from './support.js';

const { cluster, node, api, apply, keyOf, onAll } = threeNodes({ conf: { trusted_proxies: ['127.0.0.1'] } });

async function started(handler) {
  const server = await startServer(handler);
  onTestFinished(server.stop);
  return server;
}

/** Admits the session `ada`, and sends anyone else to sign in. */
async function service() {
  const calls = [];
  const { url } = await started(({ headers }, response) => {
    calls.push(headers);
    if (headers.cookie === 'session=ada') response.setHeader('x-user', 'ada').end();
    else response.writeHead(302, { location: 'https://login.test/', 'set-cookie': ['a=1', 'b=2'] }).end();
  });
  return { calls, forward_auth: { url: `${url}/check`, copy_headers: ['x-user'] } };
}

test('a request needs both its key and the service, and a denied one costs no quota', async () => {
  const { forward_auth } = await service();
  const plan = { kind: 'plan', id: 'three', shared: true, apis: ['both'], quota: '3/day' };
  await apply(api('both', { forward_auth }), plan, { kind: 'tenant', id: 'acme' });
  const authorization = await keyOf('acme', { plan: 'three' });
  const redirect = ({ status, headers }) => [status, headers.location, headers['set-cookie']];
  expect(await onAll('GET /both', { headers: { authorization } }, redirect)).toEqual([
    302,
    'https://login.test/',
    ['a=1', 'b=2'],
  ]);
  expect(await onAll('GET /both', { headers: { cookie: 'session=ada' } })).toBe('key_missing');
  const headers = { authorization, cookie: 'session=ada', 'x-user': ['root', 'admin'] };
  expect(await onAll('GET /both', { headers }, ({ json }) => json.headers['x-user'])).toBe('ada');
  expect(await onAll('GET /both', { headers })).toBe('quota_exceeded');
});

test('behind a trusted proxy, the service gets its scheme and nothing that the client wrote', async () => {
  const { forward_auth, calls } = await service();
  await apply(api('hosted', { auth: 'none', host: 'wiki.test', forward_auth }));
  const forwarded = {
    'x-forwarded-proto': 'https',
    'x-forwarded-host': 'public.test',
    'x-forwarded-for': '10.0.0.1, 192.0.2.7',
  };
  await node().send('GET /hosted/a', { headers: { host: 'wiki.test', ...forwarded } });
  expect(calls).toMatchObject([
    { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'wiki.test', 'x-forwarded-for': '192.0.2.7' },
  ]);
});

test('a service that is down closes the API', async () => {
  const port = await reservePort();
  await apply(api('down', { auth: 'none', forward_auth: `http://127.0.0.1:${port}` }));
  const { hits } = cluster().upstream;
  const { status, json } = await node().send('GET /down');
  expect([status, json.code, cluster().upstream.hits]).toEqual([503, 'forward_auth_failed', hits]);
  expect(json.error).not.toContain('127.0.0.1');
  const { text } = await node().admin('GET /tyk/metrics');
  expect(text).toContain('conclave_forward_auth_decisions_total{api="down",result="failed"} 1');
});

test('a WebSocket is checked before it opens, and body edits leave it alone', async () => {
  const { forward_auth } = await service();
  const { server, url } = await started();
  new WebSocketServer({ server }).on('connection', (socket, { headers }) => socket.send(headers['x-user']));
  const edits = { remove: 'a' };
  await apply(api('chat', { auth: 'none', upstream: url, forward_auth, request_body: edits, response_body: edits }));
  const connect = (headers) => new WebSocket(`ws://127.0.0.1:${node().port}/chat`, { headers });
  const [error] = await once(connect({ 'x-user': 'root' }), 'error');
  expect(error.message).toContain('302');
  const socket = connect({ cookie: 'session=ada', 'x-user': 'root' });
  const [message] = await once(socket, 'message');
  socket.close();
  await once(socket, 'close');
  expect(String(message)).toBe('ada');
});
