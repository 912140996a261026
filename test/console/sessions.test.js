import { beforeAll, describe, expect, it } from 'vitest';
import { addKey, outcomeOf } from '../keys/support.js';
import { request, startServer } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const OWN = { host: 'console.test' };
const cluster = sharedCluster({ conf: { console: { hostname: OWN.host } } });
/** `named` has the console under a host name, through workers; `ported` on a port, and its Redis behind a relay. */
let [named, ported] = [];

beforeAll(async () => {
  named = await cluster().addNode({ conf: { workers: 2 } });
  ported = await cluster().addRelayedNode({ conf: { control_api_port: await reservePort() } });
  await named.must('POST /tyk/apis', cluster().keyless('open'));
  await named.must('GET /tyk/reload/group?block=true');
});

const ask = (node, line, headers, body) => request(node.adminPort, line, { body, headers: { ...OWN, ...headers } });
const outcome = async (...words) => outcomeOf(await ask(...words));

/** The headers with which the console's page would go on. */
async function signIn(credential = SECRET, node = named) {
  const { json, headers } = await ask(node, 'POST /tyk/v1/session', { 'x-tyk-authorization': credential });
  return { cookie: headers['set-cookie'][0].split(';')[0], 'x-conclave-session': json.id };
}

describe('an origin', () => {
  it('that also proxies says what to set, and neither gives nor takes a cookie', async () => {
    expect((await named.send('GET /tyk/console')).text).toMatch(/control_api_port.*console\.hostname/s);
    const refused = await named.admin('POST /tyk/v1/session');
    expect([outcomeOf(refused), refused.headers['set-cookie']]).toEqual(['403 origin_shared', undefined]);
    expect((await named.send('GET /tyk/cluster', { headers: await signIn() })).status).toBe(401);
  });

  it('that is set aside proxies nothing, however its name is written', async () => {
    for (const host of ['console.test', 'Console.Test:8080', 'console.test.']) {
      expect((await ask(named, 'GET /open/', { host })).status).toBe(401);
      expect((await ask(named, 'GET /', { host })).headers.location).toBe('/tyk/console');
    }
    expect((await ask(named, 'GET /open/', { host: 'console.test.example' })).status).toBe(200);
  });

  it("under control_api_hostname is set aside, but goes on proxying with Tyk's defaults", async () => {
    const host = 'admin.test';
    const statusesUnder = async (conf) => {
      const node = await cluster().addNode({ conf: { ...conf, control_api_hostname: host } });
      const responses = await Promise.all(['GET /tyk/console', 'GET /open/'].map((line) => ask(node, line, { host })));
      await node.stop();
      return responses.map(({ status }) => status);
    };
    expect([await statusesUnder({}), await statusesUnder({ compat: 'tyk' })]).toEqual([
      [200, 401],
      [403, 200],
    ]);
  });

  it('serves the page under a strict policy, and no file but its own', async () => {
    const { headers, text } = await ask(named, 'GET /tyk/console/');
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'(; [\w-]+ '(self|none)')+$/);
    expect(await outcome(ported, `GET ${/src="(.*?)"/.exec(text)[1]}`)).toBe(200);
    expect(await outcome(named, 'GET /tyk/console/assets/..%2F..%2Fvite.config.js')).toBe('400 invalid_path');
    for (const file of ['%2Fetc%2Fa.js', 'console.html', 'absent.js', `${'a'.repeat(300)}.js`])
      expect(await outcome(named, `GET /tyk/console/assets/${file}`)).toBe('404 file_not_found');
  });
});

describe('a session', () => {
  it('has a guarded cookie, which is Secure behind TLS', async () => {
    const cookieFrom = async (origin) =>
      (await ask(named, 'POST /tyk/v1/session', { 'x-tyk-authorization': SECRET, origin })).headers['set-cookie'][0];
    expect(await cookieFrom('http://console.test')).toMatch(/; Path=\/tyk\/; HttpOnly; SameSite=Strict$/);
    expect(await cookieFrom('https://console.test')).toContain('; Secure');
  });

  it('works and ends on every node, begins no other, and is audited', async () => {
    const session = await signIn();
    expect(await outcome(ported, 'POST /tyk/v1/tenants', session, { id: 'acme' })).toBe(201);
    expect(await outcome(ported, 'POST /tyk/v1/session', session)).toBe('403 admin_forbidden');
    expect(await outcome(ported, 'DELETE /tyk/v1/session', session)).toBe(200);
    expect(await outcome(named, 'GET /tyk/cluster', session)).toBe('401 admin_unauthorized');
    const { items } = await named.must(`GET /tyk/v1/audit?object=${session['x-conclave-session']}`);
    expect(items.map(({ action, actor }) => `${actor} ${action}`)).toEqual([
      'secret session.sign_out',
      'secret session.sign_in',
    ]);
  });

  it("ends with the browser's others, each audited under its own name and tenant", async () => {
    await named.must('POST /tyk/v1/tenants', { id: 'tabs' });
    const first = await named.must('POST /tyk/v1/tokens', { name: 'First', role: 'viewer', tenant: 'tabs' });
    const last = await named.must('POST /tyk/v1/tokens', { name: 'Last', role: 'viewer' });
    let session = await signIn();
    for (const { token } of [first, last]) {
      const sent = { 'x-tyk-authorization': token, cookie: session.cookie };
      const { json, headers } = await ask(named, 'POST /tyk/v1/session?keep_others=true', sent);
      session = { cookie: headers['set-cookie'][0].split(';')[0], 'x-conclave-session': json.id };
    }
    await ask(named, 'DELETE /tyk/v1/session', session);
    expect((await named.must('GET /tyk/v1/audit?action=session.sign_out&limit=3')).items).toMatchObject([
      { actor: `token:${last.id}`, actor_name: 'Last', tenant: null },
      { actor: `token:${first.id}`, actor_name: 'First', tenant: 'tabs' },
      { actor: 'secret', actor_name: null, tenant: null },
    ]);
  });

  it('ends when its browser signs in again', async () => {
    const [first, other] = [await signIn(), await signIn()];
    await ask(named, 'POST /tyk/v1/session', { 'x-tyk-authorization': SECRET, cookie: first.cookie });
    expect(await outcome(ported, 'GET /tyk/cluster', first)).toBe('401 admin_unauthorized');
    expect(await outcome(ported, 'GET /tyk/cluster', other)).toBe(200);
  });

  it('stays ended when the store loses what it knew of it', async () => {
    const session = await signIn();
    await ask(named, 'DELETE /tyk/v1/session', session);
    await cluster().redis.call('del', ...(await cluster().redis.call('keys', 'conclave.console-session.*')));
    expect(await outcome(ported, 'GET /tyk/cluster', session)).toBe('401 admin_unauthorized');
  });

  it('is rejected to another port, without its id, and when it is altered', async () => {
    const [session, other] = [await signIn(), await signIn()];
    const tried = (headers) => outcome(named, 'POST /tyk/v1/tenants', headers, { id: 'forged' });
    expect(await tried({ ...session, origin: 'http://console.test:81' })).toBe('403 origin_foreign');
    expect(await tried({ ...session, origin: 'null' })).toBe('403 origin_foreign');
    expect(await tried({ ...session, 'sec-fetch-site': 'same-site' })).toBe('403 origin_foreign');
    expect(await tried({ cookie: session.cookie })).toBe('401 admin_unauthorized');
    expect(await tried({ ...session, cookie: other.cookie })).toBe('401 admin_unauthorized');
    expect(await tried({ ...session, cookie: session.cookie.slice(0, -4) })).toBe('401 admin_unauthorized');
    expect(await tried({ ...session, cookie: `${other.cookie}; ${session.cookie}` })).toBe(201);
  });

  it("has its token's role, and ends with it", async () => {
    const make = (patch) => named.must('POST /tyk/v1/tokens', { name: 'Reader', role: 'viewer', ...patch });
    const { id, token } = await make();
    const session = await signIn(token);
    expect(await outcome(ported, 'GET /tyk/cluster', session)).toBe(200);
    expect(await outcome(ported, 'POST /tyk/v1/trial', session, { path: '/' })).toBe('403 admin_forbidden');
    await named.must(`POST /tyk/v1/tokens/${id}/revoke`);
    expect(await outcome(ported, 'GET /tyk/cluster', session)).toBe('401 admin_unauthorized');
    const brief = await make({ expires_in_seconds: 600 });
    expect((await ask(named, 'GET /tyk/v1/session', await signIn(brief.token))).json.expires_at).toBe(brief.expires_at);
  });

  it('never reaches an upstream, and no upstream sets one', async () => {
    const sent = async (cookie) => (await named.send('GET /open/', { headers: { cookie } })).json.headers.cookie;
    expect(await sent('a=1; conclave_console=x; conclave_portal=y; conclave_mine=2')).toBe('a=1; conclave_mine=2');
    expect(await sent('conclave_console=x')).toBeUndefined();
    const cookies = ['conclave_console=x; Path=/tyk/v1', '=conclave_console=x', 'conclave_portal =y', 'theirs=1'];
    const planter = cluster().own(await startServer((_, response) => response.setHeader('Set-Cookie', cookies).end()));
    await named.must('POST /tyk/apis', cluster().keyless('planter', { proxy: { target_url: planter.url } }));
    expect((await named.send('GET /planter/')).headers['set-cookie']).toEqual(['theirs=1']);
  });
});

describe('a debug request', () => {
  const trial = (body) => named.must('POST /tyk/v1/trial', body);
  const endOf = ({ status, steps, code }) => [
    status,
    steps.findLast((step) => step.outcome !== 'not_reached').stage,
    code,
  ];

  it('names the stage that rejected, is charged, and reaches the upstream', async () => {
    await named.must('POST /tyk/v1/tenants', { id: 'tried' });
    await ported.must('POST /tyk/apis', cluster().api('shop', { org_id: 'tried' }));
    const { id, key } = await addKey(named, 'tried', { quota: { max: 1, period_seconds: 600 } });
    const keyed = { method: 'post', path: '/shop/é?a=1', headers: { Authorization: key }, body: 'Grüße' };
    expect(endOf(await trial({ path: '/shop/' }))).toEqual([401, 'auth', 'key_missing']);
    const passed = await trial(keyed);
    expect(passed).toMatchObject({ status: 200, api: 'shop', key: id, rule: null, upstream: cluster().upstream.url });
    expect(JSON.parse(passed.body)).toMatchObject({ method: 'POST', url: '/%c3%a9?a=1', body: 'Grüße' });
    expect(endOf(await trial(keyed))).toEqual([429, 'limits', 'quota_exceeded']);
  });

  it('reaches no admin route, directly or through a loop', async () => {
    await named.must('POST /tyk/apis', cluster().keyless('loop', { proxy: { target_url: 'tyk://tyk/cluster' } }));
    const admin = { ...OWN, headers: { 'x-tyk-authorization': SECRET } };
    expect(endOf(await trial({ ...admin, path: '/tyk/cluster' }))).toEqual([404, 'routing', 'no_route']);
    expect((await trial({ ...admin, path: '/loop/' })).code).toBe('loop_target_unknown');
  });

  it('rejects a header that none can hold, and leaves an endless response', async () => {
    const bad = await named.admin('POST /tyk/v1/trial', { path: '/open/', headers: { a: 'b\r\nc: d' } });
    expect(outcomeOf(bad)).toBe('400 invalid_request');
    const endless = cluster().own(await startServer((_, response) => response.write('x'.repeat(100_000))));
    await named.must('POST /tyk/apis', cluster().keyless('endless', { proxy: { target_url: endless.url } }));
    const { status, truncated, body, code } = await trial({ path: '/endless/' });
    expect([status, truncated, body.length, code]).toEqual([200, true, 65_536, null]);
  });
});

it("lets the secret's session read, and only read, while the store is away", async () => {
  ported.relay.refuse();
  await until('it notices', async () => (await ported.send('GET /ready')).status === 503);
  const session = await signIn(SECRET, ported);
  expect(await outcome(ported, 'GET /tyk/v1/upstreams', session)).toBe(200);
  expect(await outcome(ported, 'POST /tyk/v1/trial', session, { path: '/open/' })).toBe('503 store_unavailable');
  await ported.logged(/A sign-in is not in the audit log/);
  ported.relay.heal();
  await until('another node takes it', async () => (await outcome(named, 'GET /tyk/cluster', session)) === 200);
});
