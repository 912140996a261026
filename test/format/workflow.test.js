// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the format's variables
// Documents in our own format go wherever a definition does: through the command, history, snapshots and backups.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { threeNodes } from './support.js';

const SHOP = `kind: api
id: shop
shared: true
path: /shop
upstream:
  targets:
    - { url: "\${values.upstream}/v1", weight: "\${values.weight}" }
request_headers:
  set: { x-token: "\${values.token}" }
openapi: ./shop.openapi.yaml
---
kind: plan
id: free
shared: true
apis: [shop]
quota: \${values.quota}/month
---
kind: tenant
id: acme
plan: free
`;
const DESCRIPTION = `openapi: 3.0.3
info: { title: Shop, version: "1" }
paths:
  /items:
    get:
      parameters: [{ name: limit, in: query, schema: { type: integer } }]
      responses: { 200: { description: fine } }
`;

const { cluster, node, settled, keyOf, onAll } = threeNodes();
const run = (words, options) => commandOf(node(1))(words, options);
const values = (token) => ({ upstream: cluster().upstream.url, weight: 9, quota: 500, token });
const tokenSeen = ({ json }) => json.headers['x-token'];
let key;

test('apply fills in values, numbers too, and sends the description along', async () => {
  node(1).write('repo/shop.yaml', SHOP);
  node(1).write('repo/shop.openapi.yaml', DESCRIPTION);
  node(1).write('prod.yaml', values('first-secret'));
  const applied = await run('apply repo --values prod.yaml');
  expect(applied).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('+ api shop\n+ plan free\n+ tenant acme\n'),
  });
  await settled();
  expect(await node(2).must('GET /tyk/v1/apis/shop')).toMatchObject({
    upstream: { targets: [{ weight: 9 }] },
    openapi: { info: { title: 'Shop' } },
  });
  key = using(await keyOf('acme'));
  expect(await onAll('GET /shop/items', key, ({ json, headers }) => [json.url, headers['x-ratelimit-limit']])).toEqual([
    '/v1/items',
    '500',
  ]);
  expect(await onAll('GET /shop/items?limit=x', key, ({ status }) => status)).toBe(422);
  expect((await run('diff repo --values prod.yaml --exit-code')).code).toBe(0);
});

test('a viewer can diff, sees no secret, and cannot apply', async () => {
  const { token } = await node().must('POST /tyk/v1/tokens', { name: 'CI', role: 'viewer' });
  node(1).write('next.yaml', { token: 'second-secret', weight: 5 });
  const asViewer = (words) =>
    run(`${words} repo --values prod.yaml --values next.yaml`, { env: { CONCLAVE_TOKEN: token } });
  const [text, json, applied] = await Promise.all(['diff', 'diff --json', 'apply'].map(asViewer));
  expect(text).toMatchObject({ code: 0, stdout: expect.stringContaining('weight: 9 -> 5') });
  expect(text.stdout).toContain('request_headers.set.x-token: "(hidden)" -> "(hidden)"');
  expect(JSON.stringify([text, json, applied])).not.toMatch(/(first|second)-secret/);
  expect(applied.code).not.toBe(0);
  const emptied = { apis: [{ kind: 'api', id: 'shop', path: '/shop', upstream: 'http://a' }], dry_run: true };
  const asked = await node(2).admin('POST /tyk/v1/apply', emptied, { 'x-tyk-authorization': token });
  expect(asked).toMatchObject({ status: 200, text: expect.not.stringContaining('first-secret') });
  expect(await onAll('GET /shop/items', key, tokenSeen)).toBe('first-secret');
});

test('each mistake is told with its file, its line and a suggestion, and nothing changes', async () => {
  const lines = [
    'kind: plan\nid: fine\n---\nkind: api\nid: wrong\npath: /wrong\nupstream: http://a',
    'rate_limt: 5/s',
    'request_headers: { set: { a: "${tenant.idd}" } }',
    '---\nkind: api\npath: /hiding\nupstream: http://a',
    'routes:\n  - { match: /a/*, deny: true }\n  - { match: GET /a/b, timeout: 1s }\n',
  ];
  node(1).write('bad/all.yaml', lines.join('\n'));
  node(1).write('unfilled/all.yaml', 'kind: api\npath: /a\nupstream: ${values.upstrem}\n');
  const results = await Promise.all(
    ['validate bad', 'apply bad', 'apply unfilled --values prod.yaml'].map((words) => run(words)),
  );
  const [validated, applied, unfilled] = results.map(({ stdout, stderr }) => stdout + stderr);
  for (const output of [validated, applied]) {
    expect(output).toMatch(/bad\/all.yaml:8:.*rate_limt.*did you mean rate_limit/);
    expect(output).toMatch(/bad\/all.yaml:9:.*tenant.idd.*did you mean.*tenant.id/);
    expect(output).toMatch(/bad\/all.yaml:16:.*is never reached.*routes\[0\]/);
  }
  expect(unfilled).toMatch(/unfilled\/all.yaml:3:.*did you mean values.upstream/);
  expect(results.map(({ code }) => code)).toEqual([1, 1, 1]);
  expect((await node().admin('GET /tyk/policies/fine')).status).toBe(404);
});

test('a list in JSON is several documents', async () => {
  node(1).write('list.json', '[\n{"kind": "plan", "id": "a"},\n{"kind": "tenant", "id": "b",\n"plna": "a"}\n]');
  expect((await run('validate list.json')).stdout).toMatch(
    /^list.json:4: error: plna: is unknown; did you mean plan\?\n1 file/,
  );
});

test("history holds each version as it was written, and a rollback crosses from Tyk's format to ours", async () => {
  const ours = await node().must('GET /tyk/v1/apis/shop');
  await node(2).must('PUT /tyk/v1/apis/shop', cluster().keyless('shop'));
  await settled();
  expect(await onAll('GET /shop/items')).toBe(200);
  const { items } = await node(1).must('GET /tyk/v1/apis/shop/history');
  await node(1).must('POST /tyk/v1/apis/shop/rollback', { revision: items[1].revision });
  await settled();
  expect([await onAll('GET /shop/items'), await node(2).must('GET /tyk/v1/apis/shop')]).toEqual(['key_missing', ours]);
});

test('a plan is stored with a field that the first release rejects, and is shown without it', async () => {
  const guarded = /"kind":"plan",[^}]*"x-conclave":"conclave\/1"/;
  const { redis } = cluster();
  const manifest = path.join(node().dir, 'conclave-data', 'snapshots', `${node().port}`, 'manifest.jsonl');
  await until('the snapshot has it', () => guarded.test(readFileSync(manifest, 'utf8')));
  expect(await redis.call('get', 'tyk.definitions.policy.free')).toMatch(guarded);
  expect(await redis.call('get', 'tyk.definitions.change.1')).toMatch(guarded);
  expect((await run('export')).stdout).toMatch(guarded);
  const newcomer = await cluster().addNode();
  const { items } = await newcomer.must('GET /tyk/v1/policies/free/history');
  expect(items[0].document).toEqual({ kind: 'plan', id: 'free', shared: true, apis: ['shop'], quota: '500/month' });
  expect((await newcomer.send('GET /shop/items', key)).headers['x-ratelimit-limit']).toBe('500');
  await cluster().nodes.pop().stop();
});

test('a backup carries them to another store', async () => {
  const { stdout } = await run('export');
  const [restored] = (await ownCluster({ store: 'embedded', nodes: 1 })).nodes;
  await commandOf(restored).must('import -', { input: stdout });
  expect(await restored.must('GET /tyk/v1/apis/shop')).toEqual(await node().must('GET /tyk/v1/apis/shop'));
  const { json, headers } = await restored.send('GET /shop/items', key);
  expect([json.url, headers['x-ratelimit-limit']]).toEqual(['/v1/items', '500']);
});

test("convert writes files that apply takes in the place of Tyk's, with no secret resolved", async () => {
  const version = { global_headers: { 'x-sent': 'env://CONVERTED' } };
  node(1).write(
    'tyk/old.json',
    cluster().api('old', { version_data: { not_versioned: true, versions: { Default: version } } }),
  );
  node(1).write('tyk/gold.json', {
    id: 'gold',
    org_id: 'acme',
    rate: 5,
    per: 1,
    access_rights: { old: { api_id: 'old' } },
  });
  node(1).write('scripted.json', cluster().keyless('scripted', { custom_middleware: { pre: [{ name: 'mine' }] } }));
  const [converted, lossy] = await Promise.all([
    run('convert tyk --out ours', { env: { CONVERTED: 'third-secret' } }),
    run('convert scripted.json'),
  ]);
  const read = (name) => readFileSync(path.join(node(1).dir, 'ours', name), 'utf8');
  expect([converted.code, readdirSync(path.join(node(1).dir, 'ours'))]).toEqual([0, ['gold.plan.yaml', 'old.yaml']]);
  expect(read('old.yaml')).toContain('${env.CONVERTED}');
  expect(read('gold.plan.yaml')).toContain('rate_limit: 5/s');
  expect((await run('validate ours', { env: { CONVERTED: 'third-secret' } })).code).toBe(0);
  expect(lossy).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^# Not carried over: custom_middleware/),
    stderr: expect.stringMatching(/scripted.json:1.*not carried over: custom_middleware/),
  });
});

test('a node boots from its snapshot with them while Redis is down', async () => {
  const { revision } = await node().must('POST /tyk/v1/apis', {
    id: 'open',
    path: '/open',
    auth: 'none',
    upstream: cluster().upstream.url,
    routes: [{ match: '/inner', deny: true }],
  });
  const manifest = path.join(node(2).dir, 'conclave-data', 'snapshots', `${node(2).port}`, 'manifest.jsonl');
  await until('the snapshot is written', () => readFileSync(manifest, 'utf8').includes(`"revision":${revision}`));
  await node(2).kill();
  await cluster().redis.stop();
  await node(2).launch().respondsWith('GET /open/a', 200);
  expect((await node(2).send('GET /open/inner')).status).toBe(403);
});
