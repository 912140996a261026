import { expect, test } from 'vitest';
import { session, using } from '../support/cluster.js';
import { withPaths } from '../support/definitions.js';
import { sharedCluster } from '../support/vitest.js';

let node;
const cluster = sharedCluster({ store: 'embedded' }, async (own) => {
  const conf = { compat: 'tyk', kv: { file: { base_path: 'secrets' } } };
  node = await own.addNode({ conf, files: { 'secrets/token': 'from-the-file\n' } });
});
const statusOf = async (line, options) => (await node.send(line, options)).status;

test('a definition reads file:// and stores the reference, and one that names no file is rejected', async () => {
  const sending = (value) => cluster().keyless('filed', withPaths({}, { global_headers: { 'x-token': value } }));
  await node.must('POST /tyk/apis', sending('Bearer file://token'));
  expect((await node.send('GET /filed/')).json.headers['x-token']).toBe('Bearer from-the-file');
  expect((await node.admin('GET /tyk/apis/filed')).text).not.toContain('from-the-file');
  for (const value of ['file://absent', 'file://../conclave.json', 'vault://a/b.c', 'consul://a', '$secret_file.token'])
    expect((await node.admin('PUT /tyk/apis/filed', sending(value))).status, value).toBe(400);
});

test("no error or log line holds a reference's value", async () => {
  const broken = cluster().keyless('quiet', withPaths({ black_list: [{ path: '/(file://token', method: 'GET' }] }));
  const { status, text } = await node.admin('POST /tyk/apis', broken);
  expect([status, text]).toEqual([400, expect.stringContaining('missing closing )')]);
  const proxy = { target_url: 'https://127.0.0.1:9' };
  await node.must(
    'POST /tyk/apis',
    cluster().keyless('quiet', { proxy, upstream_certificates: { '*': 'file://token' } }),
  );
  await node.logged(/The certificate .*file:\/\/token cannot be used/);
  expect(text + node.output).not.toContain('from-the-file');
});

test('a number in braces is one segment in block lists, rewrites and allowed_urls', async () => {
  const rewrite = { path: '/old/{1}', method: 'GET', match_pattern: '/old/(.*)', rewrite_to: '/new/$1' };
  const rules = { black_list: [{ path: '/users/{1}/secret', method: 'GET' }], url_rewrites: [rewrite] };
  await node.must('POST /tyk/apis', cluster().keyless('braces', withPaths(rules)));
  expect(await statusOf('GET /braces/users/7/secret')).toBe(403);
  expect((await node.send('GET /braces/old/7')).json.url).toBe('/new/7');

  await node.must('POST /tyk/apis', cluster().api('locked'));
  const locked = { versions: ['Default'], allowed_urls: [{ url: '/users/{1}/name', methods: ['GET'] }] };
  const { key } = await node.must('POST /tyk/keys', session(['locked'], { access_rights: { locked } }));
  expect(await statusOf('GET /locked/users/7/name', using(key))).toBe(200);
  expect(await statusOf('GET /locked/users/name', using(key))).toBe(403);
});

test("a missing version, or a loop's name, never leads to another tenant's API", async () => {
  const definition = { enabled: true, name: 'v1', location: 'header', key: 'version', versions: { v2: 'shop-v2' } };
  const loop = { path: '/loop', method: 'GET', match_pattern: '/loop', rewrite_to: 'tyk://shop-v2/' };
  await node.must('POST /tyk/apis', cluster().keyless('base', { definition }));
  await node.must('POST /tyk/apis', cluster().keyless('looping', withPaths({ url_rewrites: [loop] })));
  await node.must('POST /tyk/apis', cluster().keyless('theirs', { name: 'Shop v2', org_id: 'other' }));
  const hits = cluster().upstream.hits;
  expect(await statusOf('GET /base/', { headers: { version: 'v2' } })).toBe(404);
  expect(await statusOf('GET /looping/loop')).toBeGreaterThanOrEqual(400);
  expect(cluster().upstream.hits).toBe(hits);
});

test.each([
  ['deep', '['.repeat(400_000) + ']'.repeat(400_000), /deeper than/],
  ['wide', `{"a":[${'{},'.repeat(1_100_000)}{}]}`, /more than \d+ values/],
])('JSON that is too %s is rejected for that, by a rule and by the admin API', async (id, body, cause) => {
  const validating = withPaths({ validate_json: [{ path: '/', method: 'POST', schema: { type: 'object' } }] });
  await node.must('POST /tyk/apis', cluster().keyless(id, validating));
  expect(await statusOf(`POST /${id}/`, { body })).toBe(400);
  const { status, text } = await node.admin('POST /tyk/v1/tenants', body.slice(0, 1_000_000));
  expect([status, text]).toEqual([400, expect.stringMatching(cause)]);
});

test('under tyk.conf a policy can be partitioned as in Tyk, with a warning', async () => {
  const policy = { id: 'parted', quota_max: 5, access_rights: { locked: {} } };
  await node.must('POST /tyk/policies', policy);
  const { warnings } = await node.must('PUT /tyk/policies/parted', { ...policy, partitions: { quota: true } });
  expect(warnings).toContainEqual(expect.stringMatching(/no longer lists APIs/));
});

test('an admin route takes no more than its own size', async () => {
  expect((await node.admin('POST /tyk/v1/tenants', { id: 'x', name: 'x'.repeat(2 ** 20) })).status).toBe(413);
});
