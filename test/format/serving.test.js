// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the format's variables
// What a document in our own format asks for holds on every node.
import { generateKeyPairSync } from 'node:crypto';
import https from 'node:https';
import { expect, test } from 'vitest';
import { authority } from '../../packages/proxy/src/certificates.fixture.ts';
import { basic, fromNow, jwk, jwt, signature } from '../compat/scenarios/lib/credentials.mjs';
import { session, using } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { ownCluster } from '../support/vitest.js';
import { threeNodes } from './support.js';

const { cluster, node, api, apply, keyOf, onAll } = threeNodes(
  { conf: { secrets: { SHOP: 'upstream-secret' }, trusted_proxies: ['127.0.0.1'] } },
  () => apply({ kind: 'tenant', id: 'acme' }, { kind: 'tenant', id: 'other' }),
);
const seen = ({ json }) => [json.url, json.headers?.authorization ?? null];
const urlSeen = ({ json }) => json.url;
const at = (path) => `${cluster().upstream.url}${path}`;

test('four lines need a key, and the upstream sees neither the path nor the key', async () => {
  await node(2).must('POST /tyk/v1/apis', `kind: api\nid: four\npath: /four\nupstream: ${cluster().upstream.url}\n`);
  await apply({ kind: 'plan', id: 'four', shared: true, apis: ['four'] });
  const key = await keyOf('acme', { plan: 'four' });
  expect(await onAll('GET /four/a?b=c', using(key), seen)).toEqual(['/a?b=c', null]);
  expect(await onAll('GET /four', using(await keyOf('other', { apis: ['four'] })))).toBe(200);
  expect(await onAll('GET /four', using(`Bearer ${key}`), seen)).toEqual(['/', null]);
  expect([await onAll('GET /four/a'), await onAll('GET /fourth', using(key))]).toEqual(['key_missing', 'no_route']);
});

test('the defaults are the same under tyk.conf', async () => {
  const own = await ownCluster({ store: 'embedded' });
  const { url } = own.upstream;
  const files = {
    'apps/shop.yaml': `kind: api\ntenant: acme\npath: /shop\nupstream: ${url}\nroutes:\n  - {match: GET /admin, deny: true}\n`,
    'apps/hosted.yaml': `kind: api\nhost: hosted.test\nauth: none\nupstream: ${url}\n`,
    'apps/off.yaml': `kind: api\npath: /off\nactive: false\nauth: none\nupstream: ${url}\n`,
  };
  const tyk = await own.addNode({ confName: 'tyk.conf', conf: { app_path: `${own.dir}/node-1/apps` }, files });
  const { key } = await tyk.must('POST /tyk/keys', session(['shop']));
  const statusOf = async (line, options = using(key)) => (await tyk.send(line, options)).status;
  expect(seen(await tyk.send('GET /shop/administer', using(key)))).toEqual(['/administer', null]);
  expect([
    await statusOf('GET /shop/a', {}),
    await statusOf('GET /shop/admin'),
    await statusOf('GET /shopping'),
    await statusOf('GET /off'),
    await statusOf('GET /a', { headers: { host: 'hosted.test' } }),
  ]).toEqual([401, 403, 404, 404, 200]);
});

test("a plan's limits and an API's rate are exact across nodes, and a route can be denied to a plan", async () => {
  await apply(
    api('limited', { routes: [{ match: { path: '/reports', plan: 'small' }, deny: true }] }),
    api('rated', { auth: 'none', rate_limit: '2/day' }),
    { kind: 'plan', id: 'small', shared: true, apis: ['limited'], quota: '2/ever' },
    { kind: 'plan', id: 'large', shared: true, apis: [{ id: 'limited', allow: 'GET /reports' }] },
    { kind: 'tenant', id: 'planned', plan: 'small' },
  );
  const [small, large] = [using(await keyOf('planned')), using(await keyOf('acme', { plan: 'large' }))];
  expect([await onAll('GET /limited/reports', small), await onAll('GET /limited/reports', large)]).toEqual([
    'endpoint_forbidden',
    200,
  ]);
  expect(await onAll('POST /limited/reports', large, ({ status }) => status)).toBe(403);
  expect(await onAll('GET /limited/a', small)).toEqual({ differs: [200, 200, 'quota_exceeded'] });
  expect(await onAll('GET /rated')).toEqual({ differs: [200, 200, 'api_rate_limited'] });
});

test('a route matches on each part of a request and on its caller', async () => {
  const matches = {
    method: 'DELETE',
    path: '/users/{id}',
    host: { host: '*.eu.test' },
    header: { headers: { 'x-beta': '1' } },
    query: { query: { v: '2' } },
    cookie: { cookies: { group: 'staff' } },
    tenant: { tenant: 'other' },
  };
  const routes = Object.entries(matches).map(([name, match]) => ({ match, upstream: at(`/${name}`) }));
  await apply(api('matched', { routes }));
  const [authorization, other] = [
    await keyOf('acme', { apis: ['matched'] }),
    await keyOf('other', { apis: ['matched'] }),
  ];
  const where = (line, headers) => onAll(line, { headers: { authorization, ...headers } }, urlSeen);
  expect([
    await where('DELETE /matched/a'),
    await where('GET /matched/users/7'),
    await where('GET /matched/a', { host: 'shop.eu.test' }),
    await where('GET /matched/a', { 'x-beta': '1' }),
    await where('GET /matched/a?v=2'),
    await where('GET /matched/a', { cookie: 'a=b; group=staff' }),
    await where('GET /matched/a', { authorization: other }),
    await where('GET /matched/a', { 'x-beta': '0' }),
  ]).toEqual(['/method/a', '/path/users/7', '/host/a', '/header/a', '/query/a?v=2', '/cookie/a', '/tenant/a', '/a']);
});

test('every node puts a caller on the same side of a percentage', async () => {
  await apply(api('split', { auth: 'none', routes: [{ match: { percent: 50 }, upstream: at('/new') }] }));
  const sides = new Set();
  for (let nth = 1; nth <= 20; nth++)
    sides.add(await onAll('GET /split/a', { headers: { 'x-forwarded-for': `192.0.2.${nth}` } }, urlSeen));
  expect([...sides].sort()).toEqual(['/a', '/new/a']);
});

test('variables reach the upstream, and a secret is in no response of the admin API', async () => {
  const set = { 'x-tenant': '${tenant.id}', authorization: 'Bearer ${secrets.SHOP}' };
  const routes = [{ match: 'GET /users/{id}', rewrite: '/people/${path.id}' }];
  await apply(api('filled', { request_headers: { set }, routes }));
  const key = await keyOf('acme', { apis: ['filled'] });
  expect(await onAll('GET /filled/users/7', using(key), (got) => [...seen(got), got.json.headers['x-tenant']])).toEqual(
    ['/people/7', 'Bearer upstream-secret', 'acme'],
  );
  for (const path of ['v1/apis', 'v1/apis/filled', 'v1/apis/filled/history', 'apis', 'v1/audit'])
    expect((await node().admin(`GET /tyk/${path}`)).text).not.toContain('upstream-secret');
});

test('a JWT is checked against its provider, for scopes, and counted under a plan', async () => {
  const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const keys = JSON.stringify({ keys: [jwk(pair, 'k', 'ES256')] });
  const provider = cluster().own(await startServer((_request, response) => response.end(keys)));
  const trusted = { jwks_url: provider.url, issuer: 'idp', audience: 'shop' };
  const plans = { plan: 'twice', plan_by_scope: { premium: 'pro' } };
  await apply(
    api('scoped', { auth: [{ jwt: trusted }, 'key'], routes: [{ match: 'POST', scopes: 'write' }] }),
    api('claimed', { auth: { jwt: trusted }, request_headers: { set: { 'x-role': '${jwt.org.role}' } } }),
    api('counted', { auth: { jwt: { ...trusted, ...plans } } }),
    api('strict', { auth: { jwt: { ...trusted, ...plans, reject_unknown_scopes: true } } }),
    { kind: 'plan', id: 'twice', shared: true, apis: ['counted'], quota: '2/ever' },
  );
  const usual = { sub: 'ada', iss: 'idp', aud: 'shop', exp: fromNow(600) };
  const token = (claims) => using(`Bearer ${jwt('ES256', pair.privateKey, { ...usual, ...claims }, { kid: 'k' })}`);
  const key = using(await keyOf('acme', { apis: ['scoped'], scopes: ['read'] }));
  expect(await onAll('GET /scoped/a', token(), seen)).toEqual(['/a', null]);
  expect([
    await onAll('POST /scoped/a', token()),
    await onAll('POST /scoped/a', token({ scope: 'read write' })),
    await onAll('GET /scoped/a', token({ aud: 'other' }), ({ status }) => status),
    await onAll('GET /scoped/a', key),
    await onAll('POST /scoped/a', key),
  ]).toEqual(['scope_missing', 200, 401, 200, 'scope_missing']);
  const roleSeen = ({ json }) => json.headers['x-role'];
  expect(await onAll('GET /claimed', token({ org: { role: 'admin' } }), roleSeen)).toBe('admin');
  expect(await onAll('GET /strict', token({ scope: 'openid' }))).toBe('jwt_scopes_unknown');
  expect(await onAll('GET /counted', token({ scope: 'openid' }))).toEqual({ differs: [200, 200, 'quota_exceeded'] });
});

test('passwords and signatures are checked, and not passed on', async () => {
  await apply(api('basic', { tenant: 'acme', auth: 'basic' }), api('hmac', { tenant: 'acme', auth: 'hmac' }));
  await node().must('POST /tyk/keys/ada', session(['basic'], { basic_auth_data: { password: 'pw' } }));
  const { key } = await node().must('POST /tyk/keys', session(['hmac'], { hmac_enabled: true, hmac_string: 'shh' }));
  const date = new Date().toUTCString();
  const signed = (secret) => ({ headers: { date, authorization: signature(key, secret, { date }) } });
  expect([
    await onAll('GET /basic/a', using(basic('ada', 'pw')), seen),
    await onAll('GET /basic/a', using(basic('ada', 'other'))),
    await onAll('GET /hmac/a', signed('shh'), seen),
    await onAll('GET /hmac/a', signed('other')),
  ]).toEqual([['/a', null], 'password_wrong', ['/a', null], 'signature_wrong']);
});

const [trusted, stranger] = [authority(), authority()];

test('a client certificate is asked for where only one route needs it', async () => {
  const own = await ownCluster({ store: 'embedded' });
  const { certFile: cert_file, keyFile: key_file } = trusted.issue('localhost');
  const conf = { http_server_options: { use_ssl: true, certificates: [{ cert_file, key_file }] } };
  const secure = await own.addNode({ conf, ca: trusted.ca });
  const routes = [{ match: '/inner/*', auth: { mtls: { certificates: trusted.ca } } }];
  await secure.must('POST /tyk/v1/apis', { id: 'tls', path: '/tls', upstream: own.upstream.url, auth: 'none', routes });
  const outcome = async (line, { cert, key } = {}) => {
    const { status, json } = await secure.send(line, { agent: new https.Agent({ cert, key }) });
    return json.code ?? status;
  };
  expect([
    await outcome('GET /tls/outer'),
    await outcome('GET /tls/inner/a'),
    await outcome('GET /tls/inner/a', trusted.issue('client')),
    await outcome('GET /tls/inner/a', stranger.issue('client')),
  ]).toEqual([200, 'client_certificate_missing', 200, 'client_certificate_refused']);
});

test("Tyk's routes show such an API and such a plan, refuse to rewrite them, and can delete them", async () => {
  const [document, plan] = [
    api('seen', { auth: 'none' }),
    { kind: 'plan', id: 'seen', apis: ['seen'], rate_limit: '5/s' },
  ];
  await apply(document, plan);
  const [view, policy] = [await node(1).must('GET /tyk/apis/seen'), await node(1).must('GET /tyk/policies/seen')];
  expect(view).toMatchObject({ api_id: 'seen', use_keyless: true, proxy: { listen_path: '/seen' } });
  expect(policy).toMatchObject({ id: 'seen', rate: 5, per: 1, access_rights: { seen: { api_id: 'seen' } } });
  expect(await node(1).must('GET /tyk/apis')).toContainEqual(view);
  for (const [line, body] of [
    ['PUT /tyk/apis/seen', view],
    ['POST /tyk/apis', cluster().keyless('seen')],
    ['PUT /tyk/policies/seen', policy],
  ])
    expect(await node(1).admin(line, body)).toMatchObject({ status: 409, json: { code: 'not_tyk_format' } });
  expect(await node(2).must('GET /tyk/v1/apis/seen')).toEqual(document);
  await node(1).must('DELETE /tyk/apis/seen');
  await node(2).respondsWith('GET /seen', 404);
});

test('/tyk/v1/apis lists in pages, and refuses a second id, another id and a stale write', async () => {
  const document = api('crud', { auth: 'none' });
  expect(await node(1).admin('POST /tyk/v1/apis', document)).toMatchObject({ status: 201, json: { action: 'added' } });
  const { etag } = (await node(2).admin('GET /tyk/v1/apis/crud')).headers;
  const codeOf = async (...request) => (await node(1).admin(...request)).json.code;
  expect([
    await codeOf('POST /tyk/v1/apis', document),
    await codeOf('POST /tyk/v1/apis', { ...document, id: 'twin' }),
    await codeOf('PUT /tyk/v1/apis/else', document),
    await codeOf('PUT /tyk/v1/apis/crud', { ...document, name: 'Second' }, { 'if-match': etag }),
    await codeOf('PUT /tyk/v1/apis/crud', { ...document, name: 'Third' }, { 'if-match': etag }),
  ]).toEqual(['api_exists', 'listen_path_taken', 'id_mismatch', undefined, 'stale_write']);
  await apply(api('crud-2'));
  const paged = [];
  for (let cursor = ''; cursor !== null; ) {
    const page = await node(2).must(`GET /tyk/v1/apis?limit=1&cursor=${cursor}`);
    paged.push(...page.items);
    cursor = page.next_cursor;
  }
  expect(paged).toEqual((await node().must('GET /tyk/v1/apis')).items);
  expect(paged).toContainEqual(expect.objectContaining({ id: 'crud', name: 'Second', format: 'conclave', auth: [] }));
  await node(2).must('DELETE /tyk/v1/apis/crud');
  expect(await codeOf('GET /tyk/v1/apis/crud')).toBe('api_not_found');
});

test('/tyk/v1/plans edits such a plan, but never writes the value of a variable into it', async () => {
  const plan = (id, fields) => ({ kind: 'plan', id, tags: ['kept'], rate_limit: '5/s', ...fields });
  await apply(plan('edited'), plan('named', { name: '${secrets.SHOP}' }));
  const edit = { name: 'New', quota: { max: 9, period_seconds: 86_400 } };
  await node(1).must('PUT /tyk/v1/plans/edited', edit);
  const [{ document }] = (await node(1).must('GET /tyk/v1/policies/edited/history')).items;
  expect(document).toEqual({ kind: 'plan', id: 'edited', tags: ['kept'], name: 'New', quota: '9/day' });
  expect((await node(1).admin('PUT /tyk/v1/plans/named', edit)).json.error).toMatch(/name holds a variable/);
});
