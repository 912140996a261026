// The rules of classic definitions in the standard style. The compat scenarios cover Tyk's.
import { expect, test } from 'vitest';
import { session, using } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { addKey, burst, define, quota, remainingOf } from './support.js';

const conf = { secrets: { upstream: 's3cret' }, enforce_org_quotas: true };
const cluster = sharedCluster({ store: 'embedded', nodes: 1, conf });
const node = () => cluster().nodes[0];
const rules = (extended_paths, fields) => ({ version_data: { versions: { Default: { extended_paths, ...fields } } } });
const rewrite = (path, match_pattern, rewrite_to, triggers) => ({ path, match_pattern, rewrite_to, triggers });
const open = (id, patch) => define(node(), 'apis', cluster().keyless(id, patch));
const keyed = (id, patch) => define(node(), 'apis', cluster().api(id, patch));

/** What the upstream was asked for, or the status and code of the rejection. */
async function outcome(line, options) {
  const { status, json } = await node().send(line, options);
  return json?.url ?? `${status} ${json?.code}`;
}
const outcomes = (...lines) => Promise.all(lines.map((line) => outcome(line)));

test('lists are anchored, apply after the listen path, and need method and path in one entry', async () => {
  await open(
    'report',
    rules({
      white_list: [{ path: '/report' }, { path: '/items', method: 'POST' }, { path: '/items/{id}', method: 'GET' }],
    }),
  );
  const refused = '403 endpoint_forbidden';
  expect(
    await outcomes(
      'PUT /report/report',
      'GET /report/items/7',
      'GET /report/users',
      'POST /report/items/7',
      'GET /report/items/7%2Fx',
    ),
  ).toEqual(['/report', '/items/7', refused, refused, refused]);
});

test('an ignored path opens nothing beside it, and a blocked one stays so when escaped', async () => {
  await keyed('mixed', rules({ ignored: [{ path: '/docs/{page}' }], black_list: [{ path: '/admin' }] }));
  expect(
    await outcomes('GET /mixed/docs/a', 'GET /mixed/x/docs/a', 'GET /mixed/docs/a%2Fb', 'GET /mixed/%61dmin'),
  ).toEqual(['/docs/a', '401 key_missing', '401 key_missing', '403 endpoint_forbidden']);
});

test('an escaped slash beside other escapes gets past no block', async () => {
  await open('split', rules({ black_list: [{ path: '/users/{id}/secret' }] }));
  const lines = ['a%2Fb/%73ecret', 'a%2Fb/secret;x', 'a%2Fb/%73ecrets'].map((rest) => `GET /split/users/${rest}`);
  expect(await outcomes(...lines)).toEqual([
    '403 endpoint_forbidden',
    '403 endpoint_forbidden',
    '/users/a%2Fb/%73ecrets',
  ]);
});

test('versions have their own rules, targets and expiry, and a key may be held to some', async () => {
  const versions = {
    v1: { expires: '2020-01-01 00:00' },
    v2: {
      extended_paths: { black_list: [{ path: '/beta' }], url_rewrites: [rewrite('/old', '/old', 'tyk://self/new')] },
    },
    v3: { override_target: `${cluster().upstream.url}/three` },
  };
  await keyed('dated', { definition: { location: 'url', strip_versioning_data: true }, version_data: { versions } });
  const any = using(await addKey(node(), {}, ['dated']));
  const second = using(await addKey(node(), { access_rights: { dated: { versions: ['v2'] } } }, ['dated']));
  expect(
    await Promise.all(
      ['', 'v9/a', 'v1/a', 'v2/beta', 'v2/old', 'v3/beta'].map((path) => outcome(`GET /dated/${path}`, any)),
    ),
  ).toEqual([
    '400 version_missing',
    '404 version_unknown',
    '410 version_expired',
    '403 endpoint_forbidden',
    '/new',
    '/three/beta',
  ]);
  expect(await outcome('GET /dated/v3/a', second)).toBe('403 version_forbidden');
});

test('a rewrite is made after the listen path is stripped, and what it captures cannot climb or name a host', async () => {
  await open(
    'shop',
    rules({
      url_rewrites: [
        rewrite('/a/{id}', '^/a/(.*)', '/items/shop/$1'),
        rewrite('/q', 'to=(.*)', '/files/$1'),
        rewrite('/go', 'to=(.*)', '$1'),
      ],
    }),
  );
  expect(await outcomes('GET /shop/a/7', 'GET /shop/q?to=../admin', 'GET /shop/go?to=tyk://report/report')).toEqual([
    '/items/shop/7',
    '400 invalid_path',
    '/tyk:/report/report',
  ]);
});

test('a trigger reads the body, which is still forwarded', async () => {
  const trigger = {
    on: 'all',
    options: { payload_matches: { match_rx: 'kind=(\\w+)' } },
    rewrite_to: '/by/$tyk_context.trigger-0-payload-0-0',
  };
  await open('sorted', rules({ url_rewrites: [rewrite('/in', '/in', '/plain', [trigger])] }));
  expect((await node().send('POST /sorted/in', { body: 'kind=cat' })).json).toMatchObject({
    url: '/by/cat',
    body: 'kind=cat',
  });
});

test('a loop is bounded, reaches no admin route, and is charged once', async () => {
  const url_rewrites = [
    rewrite('/ever', '.', 'tyk://self/ever'),
    rewrite('/admin', '.', 'tyk://self/tyk/apis'),
    rewrite('/alias', '.', 'tyk://self/real'),
  ];
  await keyed('loop', { strip_auth_data: true, ...rules({ url_rewrites }) });
  const key = await addKey(node(), quota(10), ['loop']);
  expect(await outcome('GET /loop/ever', using(key))).toBe('508 loop_too_deep');
  expect(await outcome('GET /loop/admin', using(key))).toBe('/tyk/apis');
  expect(await outcome('GET /loop/alias', using(key))).toBe('/real');
  expect(await remainingOf(node(), key)).toBe(7);
});

test('variables fill headers once, and cannot end a header', async () => {
  const global_headers = {
    'x-note': '$tyk_meta.note',
    'x-field': '$tyk_context.request_data_a',
    'x-conf': '$secret_conf.upstream',
    'x-ref': 'Bearer secrets://upstream',
  };
  await keyed('vars', { enable_context_vars: true, ...rules({}, { global_headers }) });
  const { headers } = using(await addKey(node(), { meta_data: { note: 'a\r\nb: é' } }, ['vars']));
  const form = {
    headers: { ...headers, 'content-type': 'application/x-www-form-urlencoded' },
    body: 'a=$secret_conf.upstream',
  };
  expect((await node().send('POST /vars/', form)).json.headers).toMatchObject({
    'x-note': Buffer.from('a  b: é').toString('latin1'),
    'x-field': '$secret_conf.upstream',
    'x-conf': 's3cret',
    'x-ref': 'Bearer s3cret',
  });
  expect(JSON.stringify(await node().must('GET /tyk/apis/vars'))).not.toContain('s3cret');
});

test('a body is measured and validated, chunked or not', async () => {
  await open(
    'bodies',
    rules({ validate_json: [{ path: '/json', schema: { required: ['a'] } }] }, { global_size_limit: 10 }),
  );
  const post = (body, headers) => outcome('POST /bodies/json', { body, headers });
  const chunked = { 'transfer-encoding': 'chunked' };
  expect([
    await post('{"a":1}', chunked),
    await post('{}'),
    await post('{'),
    await post('x'.repeat(11)),
    await post('x'.repeat(11), chunked),
  ]).toEqual(['/json', '422 request_invalid', '400 body_not_json', '413 body_too_large', '413 body_too_large']);
});

test('an address list does not believe X-Forwarded-For', async () => {
  await open('office', { allowed_ips: ['192.0.2.0/24'], enable_ip_whitelisting: false });
  expect(await outcome('GET /office/', { headers: { 'x-forwarded-for': '192.0.2.1' } })).toBe('403 address_forbidden');
});

test("the gateway's CORS headers replace the upstream's, and Vary is merged", async () => {
  const global_response_headers = { vary: 'Accept' };
  const upstream = cluster().keyless(
    'inner',
    rules({}, { global_response_headers: { ...global_response_headers, 'access-control-allow-origin': '*' } }),
  );
  await define(node(), 'apis', upstream);
  await open('cors', {
    proxy: { target_url: `http://127.0.0.1:${node().port}/inner` },
    CORS: { enable: true, allowed_origins: ['https://a.test'] },
  });
  const from = async (origin) => (await node().send('GET /cors/x', { headers: { origin } })).headers;
  expect(await from('https://a.test')).toMatchObject({
    'access-control-allow-origin': 'https://a.test',
    vary: 'Accept, Origin',
  });
  expect(await from('https://b.test')).not.toHaveProperty('access-control-allow-origin');
});

test("an organisation's quota is exact, and its rejection costs the key nothing", async () => {
  await keyed('metered', { org_id: 'metered' });
  const key = await addKey(node(), { org_id: 'metered', ...quota(100) }, ['metered']);
  expect(await outcome('GET /metered/', using(key))).toBe('/');
  await node().must('POST /tyk/org/keys/metered', quota(3));
  const all = await Promise.all(Array.from({ length: 10 }, () => outcome('GET /metered/', using(key))));
  expect(all.sort()).toEqual([...Array(3).fill('/'), ...Array(7).fill('429 org_quota_exceeded')]);
  expect(await remainingOf(node(), key)).toBe(96);
  await node().must('PUT /tyk/org/keys/metered', { is_inactive: true });
  expect(await outcome('GET /metered/', using(key))).toBe('403 org_disabled');
  await node().must('DELETE /tyk/org/keys/metered');
  expect(await outcome('GET /metered/', using(key))).toBe('/');
});

test("an endpoint's rate replaces the API's", async () => {
  await open('rated', { global_rate_limit: burst(1), ...rules({ rate_limit: [{ path: '/often', ...burst(2) }] }) });
  const all = await outcomes(...Array(3).fill('GET /rated/often'), ...Array(2).fill('GET /rated/x'));
  expect(all.sort()).toEqual(['/often', '/often', '/x', '429 api_rate_limited', '429 api_rate_limited']);
});

test('dont_set_quota_on_create keeps what a key has spent when it is written', async () => {
  await keyed('kept', { dont_set_quota_on_create: true });
  const key = await addKey(node(), quota(5), ['kept']);
  await outcome('GET /kept/', using(key));
  await node().must(`PUT /tyk/keys/${key}`, session(['kept'], quota(6)));
  expect(await remainingOf(node(), key)).toBe(5);
});

test('a throttled request waits for its turn, and is rejected when its tries run out', async () => {
  await keyed('slow');
  const twice = async (limits) => {
    const options = using(await addKey(node(), { throttle_interval: 0.02, ...limits }, ['slow']));
    return (await Promise.all([outcome('GET /slow/', options), outcome('GET /slow/', options)])).sort();
  };
  expect(await twice({ rate: 1, per: 0.3, throttle_retry_limit: 100 })).toEqual(['/', '/']);
  expect(await twice({ ...burst(1), throttle_retry_limit: 2 })).toEqual(['/', '429 rate_limited']);
});
