// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the format's variables
import { once } from 'node:events';
import net from 'node:net';
import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { ADA, guarded, startService } from './service.fixture.ts';

const FORGED = { 'X-User': 'forged', x_user: 'forged', 'X.USER': 'forged' };
const forging = (headers) => ({ headers: { ...FORGED, ...headers } });
const silent = (_, response) => response.end();
const request_headers = { set: { 'x-who': '${header.x-user}', 'x-other': '${header.x_user}' } };

test.each([
  ['sends it', undefined, 'ada'],
  ['does not send it', silent, undefined],
])('the header is removed where the service %s', async (_, handler, user) => {
  const { send, calls } = await guarded({ handler, fields: { request_headers } });
  const { json, body } = await send('GET /shop/', forging(ADA.headers));
  expect([json.headers['x-user'], json.headers['x-who']]).toEqual([user, user ?? '']);
  expect(body + JSON.stringify(calls)).not.toContain('forged');
});

test.each([
  ['a route without it', 'GET', { routes: [{ match: '/a', forward_auth: false, request_headers }] }],
  ['a route with another', 'GET', { routes: [{ match: '/a', forward_auth: 'UPSTREAM' }] }],
  ['a version without it', 'GET', { versions: { default: 'v1', list: { v1: { forward_auth: false } } } }],
  ['a route that matches on it', 'GET', { routes: [{ match: { headers: { 'x-user': true } }, deny: true }] }],
  ['a preflight that passes', 'OPTIONS', { cors: { pass_options: true } }],
  ['a redirect to self', 'GET', { routes: [{ match: '/a', forward_auth: false, rewrite: 'api://self/b' }] }],
])('the header is removed under %s', async (_, method, fields) => {
  const { send } = await guarded({ handler: silent, fields });
  const { status, body } = await send(`${method} /shop/a`, forging());
  expect([status, body.includes('forged')]).toEqual([200, false]);
});

test("between APIs, the service's value lasts and the client's does not", async () => {
  const { url } = await startService();
  const forward_auth = { url, copy_headers: 'x-user' };
  const { send } = await serve([
    { kind: 'api', id: 'inner', request_headers, routes: [{ match: '/closed', forward_auth }] },
    { kind: 'api', id: 'open', upstream: { api: 'inner' }, response_headers: { set: { 'x-a': '${header.x-user}' } } },
    { kind: 'api', id: 'outer', upstream: { api: 'inner' }, forward_auth },
  ]);
  expect((await send('GET /open/a', forging())).body).not.toContain('forged');
  expect((await send('GET /outer/a', forging(ADA.headers))).json.headers).toMatchObject({
    'x-user': 'ada',
    'x-who': 'ada',
  });
});

test('a copied Authorization is still read by auth or the service, and never reaches the upstream', async () => {
  const handler = (_, response) => response.setHeader('authorization', 'Bearer inner').end();
  const routes = [
    { match: '/keyed', auth: 'key' },
    { match: '/open', forward_auth: false },
  ];
  const { send, putKey, calls } = await guarded({ handler, copy_headers: ['Authorization'], fields: { routes } });
  await putKey('k');
  const seen = async (path) => (await send(`GET /shop${path}`, { key: 'k' })).json.headers.authorization;
  expect([await seen('/'), await seen('/keyed'), await seen('/open')]).toEqual([
    'Bearer inner',
    'Bearer inner',
    undefined,
  ]);
  expect(calls.map(({ headers }) => headers.authorization)).toEqual(['k', undefined]);
});

test('neither repeats, Connection nor a trailer change the header', async () => {
  const upstream = async (request, response) => {
    await request.toArray();
    response.end(JSON.stringify([request.headers['x-user'], request.trailers]));
  };
  const { open } = await guarded({ options: { upstream } });
  const socket = net.connect(Number(new URL(await open()).port), '127.0.0.1');
  await once(socket, 'connect');
  const head =
    'Host: a\r\nX-Badge: ada\r\nX-User: a\r\nx-user: b\r\nConnection: close, x-user\r\nTransfer-Encoding: chunked';
  socket.write(`POST /shop/ HTTP/1.1\r\n${head}\r\n\r\n1\r\na\r\n0\r\nX_User: forged\r\nX-Sum: 1\r\n\r\n`);
  expect(Buffer.concat(await socket.toArray()).toString()).toContain('["ada",{"x-sum":"1"}]');
});
