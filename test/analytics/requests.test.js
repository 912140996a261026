import { describe, expect, it } from 'vitest';
import { STORES, using } from '../support/cluster.js';
import { reservePort } from '../support/ports.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const idOf = async (sending) => (await sending).headers['x-request-id'];
const bearing = (token) => ({ 'x-tyk-authorization': token });

describe.each([...STORES, 'redis-cluster'])('on %s', (store) => {
  const made = {};
  const cluster = sharedCluster({ store, nodes: 1, conf: { self_service: { enabled: true } } }, async (started) => {
    const [node] = started.nodes;
    await started.addNode({ conf: { workers: 2 } });
    const upstream = { targets: [{ url: started.upstream.url, name: 'blue' }] };
    const routes = [
      { match: '/admin/*', deny: true },
      { match: '/quiet', do_not_track: true },
      { match: '/down', upstream: `http://127.0.0.1:${await reservePort()}` },
    ];
    await node.must('POST /tyk/v1/apis', { kind: 'api', id: 'shop', path: '/shop', shared: true, upstream, routes });
    for (const id of ['acme', 'globex']) await node.must('POST /tyk/v1/tenants', { id });
    for (const id of ['ada', 'bob']) await node.must('POST /tyk/v1/tenants/acme/owners', { id });
    const newKey = (name, fields) => node.must('POST /tyk/v1/keys', { name, tenant: 'acme', ...fields });
    made.ada = await newKey("Ada's", { owner: 'ada' });
    made.bob = await newKey("Bob's", { owner: 'bob' });
    made.globex = await newKey('Theirs', { tenant: 'globex', quota: { max: 1, period_seconds: 3600 } });
    await node.must('GET /tyk/reload/group?block=true');
  });
  const send = (line, key, headers) =>
    idOf(cluster().nodes[1].send(line, { headers: { authorization: key?.key ?? '', ...headers } }));
  const call = async (...words) => cluster().nodes[0].keeps(await send(...words));
  const ask = (path, headers) => cluster().nodes[0].admin(`GET /tyk/v1/requests${path}`, undefined, headers);

  it('tells, on another node, who called and which target served it', async () => {
    const id = await call(`GET /shop/orders/${made.ada.key}?card=1234`, made.ada);
    const { json, text } = await ask(`/${id}`);
    expect(json).toMatchObject({
      ...{ request_id: id, node: cluster().nodes[1].id, api_id: 'shop', method: 'GET', status: 200, reason: null },
      ...{ path: '/shop/orders/[redacted]', key_id: made.ada.id, key_name: "Ada's", tenant: 'acme', target: 'blue' },
    });
    expect(json.total_ms).toBeCloseTo(json.gateway_ms + json.upstream_ms, 2);
    expect(text).not.toMatch(/card=|cnv_live/);
  });

  it('names the rule that rejected it, or the target that failed', async () => {
    await call('GET /shop/', made.globex);
    const ids = [
      await call('GET /shop/admin/users', made.ada),
      await call('GET /shop/', made.globex),
      await call('GET /shop/down', made.ada),
      await call('GET /nowhere', undefined, { host: 'typo.test' }),
    ];
    expect(await Promise.all(ids.map(async (id) => (await ask(`/${id}`)).json))).toMatchObject([
      {
        status: 403,
        reason: 'endpoint_forbidden',
        stage: 'deny',
        rule: expect.stringMatching(/^The route .* has deny/),
      },
      { status: 429, reason: 'quota_exceeded', stage: 'limits', tenant: 'globex' },
      { status: 502, target: expect.stringMatching(/^http:\/\/127/), rule: expect.stringMatching(/upstream/i) },
      { status: 404, reason: 'no_route', host: 'typo.test', api_id: null },
    ]);
    const listed = async (query) => (await ask(`?${query}`)).json.items.map(({ request_id }) => request_id);
    expect((await listed('status=failed')).sort()).toEqual(ids.toSorted());
    expect([await listed('tenant=globex&status=4XX'), await listed(`key=${made.ada.id}&status=502&api=shop`)]).toEqual([
      [ids[1]],
      [ids[2]],
    ]);
    expect(await listed('address=127.0.0.0/8&reason=NO_ROUTE')).toEqual([ids[3]]);
    expect([await listed('to=2020-01-01'), await listed('address=2001:DB8::1')]).toEqual([[], []]);
  });

  it("finds a request by its client's own id, and none that is not tracked", async () => {
    const id = await call('GET /shop/', made.ada, { 'x-request-id': 'order-17' });
    expect((await ask('/order-17')).json).toMatchObject({ request_id: id, client_request_id: 'order-17' });
    // The first has the form of our own ids.
    for (const own of ['550e8400-e29b-41d4-a716-446655440000', 'üñí']) {
      const sent = await call('GET /shop/', made.ada, { 'x-request-id': Buffer.from(own).toString('latin1') });
      expect((await ask(`/${encodeURIComponent(own)}`)).json).toMatchObject({
        request_id: sent,
        client_request_id: own,
      });
    }
    const missing = await ask(`/${await send('GET /shop/quiet', made.ada)}`);
    expect([missing.status, missing.json.code]).toEqual([404, 'request_not_found']);
  });

  it("shows a tenant's people their own, and nothing of the operator's set-up", async () => {
    const [node] = cluster().nodes;
    const [ofAda, ofBob, ofGlobex] = [
      await call('GET /shop/down', made.ada),
      await call('GET /shop/', made.bob),
      await call('GET /shop/', made.globex),
    ];
    const { token } = await node.must('POST /tyk/v1/tokens', { name: 'support', role: 'viewer', tenant: 'acme' });
    const responses = await Promise.all(
      [`/${ofAda}`, `/${ofGlobex}`, '?tenant=globex', ''].map((path) => ask(path, bearing(token))),
    );
    expect(responses.map(({ status }) => status)).toEqual([200, 404, 404, 200]);
    expect(responses[0].json).toMatchObject({ status: 502, target: null, node: null });
    expect(new Set(responses[3].json.items.map(({ tenant }) => tenant))).toEqual(new Set(['acme']));

    const { link } = await node.must('POST /tyk/v1/tenants/acme/owners/bob/sign-in-link', {});
    const { session } = (await node.send(`POST ${new URL(link).pathname}`)).json;
    const own = (path) => node.send(`GET /v1/me/requests${path}`, using(`Bearer ${session}`));
    expect([(await own(`/${ofBob}`)).status, (await own(`/${ofAda}`)).status]).toEqual([200, 404]);
    expect((await own('')).json.items.map(({ request_id }) => request_id)).toEqual([ofBob]);
  });

  it('names what is wrong with a query', async () => {
    for (const query of [
      'status=teapot',
      'from=yesterday',
      'cursor=x',
      'reason=rate_limit',
      'address=shop',
      'limit=0',
      'apis=shop',
      'from=2031-01-01&to=2030-01-01',
    ])
      expect((await ask(`?${query}`)).json).toMatchObject({
        code: 'invalid_request',
        error: expect.stringContaining(query.slice(0, 4)),
      });
  });
});

it.each([
  [{ compat: 'tyk' }, [404, 200]],
  [{ enable_analytics: false }, [404]],
])('under %j keeps %j', async (conf, kept) => {
  const cluster = await ownCluster({ store: 'embedded', nodes: 1, conf });
  const [node] = cluster.nodes;
  await node.must('POST /tyk/apis', cluster.keyless('open'));
  await node.send('GET /open/');
  await node.send('GET /closed/');
  // A stop stores what is left.
  await node.stop();
  await node.start();
  const { items } = await node.must('GET /tyk/v1/requests');
  expect(items.map(({ status }) => status)).toEqual(kept);
});

it('forgets a success before a failure, shows a new tenant nothing of its namesake, and can be off', async () => {
  const cluster = await ownCluster({ nodes: 1, conf: { recent_requests: { success_seconds: 1 } } });
  const [node] = cluster.nodes;
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  for (const api of [cluster.keyless('open'), cluster.api('closed')]) await node.must('POST /tyk/apis', api);
  await node.send('GET /open/');
  const id = await idOf(node.send('GET /closed/'));
  await node.keeps(id);
  await until('only the failure is left', async () => (await node.must('GET /tyk/v1/requests')).items.length === 1);

  for (const api of ['open', 'closed']) await node.must(`DELETE /tyk/apis/${api}`);
  await node.must('DELETE /tyk/v1/tenants/acme');
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  const { token } = await node.must('POST /tyk/v1/tokens', { name: 'new', role: 'viewer', tenant: 'acme' });
  expect((await node.must('GET /tyk/v1/requests', undefined, bearing(token))).items).toEqual([]);

  const off = await cluster.addNode({ conf: { recent_requests: { keep: 'none' } } });
  expect((await off.admin('GET /tyk/v1/requests')).json.code).toBe('recent_requests_off');
});
