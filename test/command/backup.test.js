import { createHmac } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { authority } from '../../packages/proxy/src/certificates.fixture.ts';
import { session, using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const conf = { peppers: ['the first pepper'], enforce_org_quotas: true };
const source = sharedCluster({ store: 'embedded', nodes: 1, conf });
const { cert, key } = authority().issue('example.test');
const made = {};
let backup;

const use = async (node, key, api = 'my-shop') => (await node.send(`GET /${api}/`, using(key))).status;

const requestsAt = async (node) => (await node.must('GET /tyk/analytics')).total.requests;

async function usesLeft(node, key, api) {
  let left = 0;
  while (left < 20 && (await use(node, key, api)) === 200) left++;
  return left;
}

/** All that an operator can see, less what a clock or the act of importing changes. */
async function stateOf(node) {
  const paths = [
    'apis',
    'policies',
    'certs',
    'keys',
    'v1/tenants',
    'v1/tenants/acme/owners',
    'v1/tenants/acme/usage',
    'v1/tokens',
    'v1/peppers',
  ];
  const more = [
    'v1/keys?include_revoked=1',
    'v1/keys?tenant=acme&owner=ada',
    'v1/audit?action=key',
    'v1/audit?tenant=acme&action=owner',
    `v1/audit?action=policy.create&until=${made.at}`,
  ];
  const responses = await Promise.all([...paths, ...more].map((each) => node.must(`GET /tyk/${each}`)));
  return JSON.parse(JSON.stringify(responses, (name, value) => (name === 'resets_at' ? value !== null : value)));
}

beforeAll(async () => {
  const [node] = source().nodes;
  const quota = { quota_max: 5, quota_renewal_rate: 3600 };
  await node.must('POST /tyk/certs', cert + key);
  await node.must('POST /tyk/apis', source().api('my-shop'));
  await node.must('POST /tyk/apis', source().api('metered', { org_id: 'big-corp' }));
  await node.must('POST /tyk/v1/plans', { id: 'free', max_keys: 3, quota: { max: 9, calendar_month: true } });
  await node.must('POST /tyk/v1/tenants', { id: 'acme', plan: 'free' });
  await node.must('POST /tyk/v1/tenants/acme/owners', { id: 'ada' });
  await node.must('POST /tyk/org/keys/big-corp', { org_id: 'big-corp', ...quota });
  const native = (patch) => node.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'Café', ...patch });
  const hash = createHmac('sha256', 'theirs').update('old-key').digest('hex');
  await node.must('POST /tyk/v1/keys/import', {
    format: 'hmac-sha256',
    secret: 'theirs',
    rows: [{ tenant: 'acme', hash }],
  });
  Object.assign(made, {
    native: await native({ owner: 'ada', expires_in_seconds: 86_400 * 30 }),
    revoked: await native(),
    tyk: await node.must('POST /tyk/keys', session(['my-shop'], quota)),
    perApi: await node.must('POST /tyk/keys', session(['my-shop'], { access_rights: { 'my-shop': { limit: quota } } })),
    ofOrg: await node.must('POST /tyk/keys', session(['metered'], { org_id: 'big-corp' })),
    token: await node.must('POST /tyk/v1/tokens', { name: 'CI', role: 'viewer' }),
    at: new Date(Date.now() + 1).toJSON(),
  });
  await node.must(`POST /tyk/v1/keys/${made.revoked.id}/revoke`);
  for (const each of [made.native, made.tyk, made.tyk, made.perApi]) expect(await use(node, each.key)).toBe(200);
  expect(await use(node, made.ofOrg.key, 'metered')).toBe(200);
  await until('the use is written', async () => (await node.must(`GET /tyk/v1/keys/${made.native.id}`)).use_count);
  await until('the requests are totalled', async () => (await requestsAt(node)) === 5);
  backup = path.join(node.dir, 'backup.jsonl');
  await commandOf(node).must(`export ${backup}`);
});

test('everything goes from the embedded store to Redis Cluster, and from there to a plain Redis', async () => {
  const expected = await stateOf(source().nodes[0]);
  const targets = await Promise.all(['redis-cluster', 'redis'].map((store) => ownCluster({ store, nodes: 1, conf })));
  const [sharded, plain] = targets.map(({ nodes }) => nodes[0]);
  await commandOf(sharded).must(`import ${backup}`);
  const { stdout } = await commandOf(sharded).must('export');
  // As PowerShell saves a command's output.
  await commandOf(plain).must('import -', {
    input: Buffer.from(`\ufeff${stdout.replaceAll('\n', '\r\n')}`, 'utf16le'),
  });
  expect(statSync(backup).mode & 0o777).toBe(0o600);
  for (const secret of [made.native.key, made.tyk.key, made.token.token, 'PRIVATE KEY', 'theirs'])
    expect(stdout).not.toContain(secret);

  const renewalAt = async (node) => (await node.must(`GET /tyk/keys/${made.tyk.key}`)).quota_renews;
  for (const node of [sharded, plain]) {
    expect([await stateOf(node), await requestsAt(node)]).toEqual([expected, 5]);
    expect(Math.abs((await renewalAt(node)) - (await renewalAt(source().nodes[0])))).toBeLessThanOrEqual(2);
    const keys = [made.native.key, made.tyk.key, made.perApi.key, 'old-key', made.revoked.key];
    expect(await Promise.all(keys.map((key) => usesLeft(node, key)))).toEqual([8, 3, 4, 9, 0]);
    expect(await usesLeft(node, made.ofOrg.key, 'metered')).toBe(4);
    expect((await node.admin('GET /tyk/cluster', undefined, { 'x-tyk-authorization': made.token.token })).status).toBe(
      200,
    );
  }
  expect(await plain.must('GET /tyk/v1/tenants/acme')).toMatchObject({ active_keys: 2 });
  expect(await targets[1].redis.call('keys', 'conclave.verifier.*')).toHaveLength(3);

  await sharded.must(`POST /tyk/v1/keys/${made.native.id}/revoke`);
  await sharded.must('POST /tyk/apis', source().api('my-shop', { name: 'Edited' }));
  const before = await stateOf(sharded);
  const again = await commandOf(sharded).must(`import ${backup} --json`);
  expect(Object.values(again.json.items).filter(({ added, refused }) => added + refused > 0)).toEqual([]);
  expect((await stateOf(sharded)).slice(0, 6)).toEqual(before.slice(0, 6));
  expect([await use(sharded, made.native.key), await usesLeft(sharded, made.tyk.key)]).toEqual([401, 0]);
});

test('an import into its own cluster doubles no audit entry and no total', async () => {
  const [node] = source().nodes;
  const before = await stateOf(node);
  await commandOf(node).must(`import ${backup}`);
  expect([await stateOf(node), await requestsAt(node)]).toEqual([before, 5]);
});

test('a backup that is not whole, or that lacks its pepper, changes nothing', async () => {
  const [node] = (await ownCluster({ store: 'embedded', nodes: 1 })).nodes;
  const text = readFileSync(backup, 'utf8');
  const attempts = [
    text,
    text.slice(0, text.lastIndexOf('{"type":"end"')),
    text.replace('Café', 'Caf?'),
    'hash\nabc\n',
  ];
  const results = await Promise.all(attempts.map((input) => commandOf(node)('import -', { input })));
  expect(results.map(({ code, stderr }) => `${code} ${stderr}`)).toEqual([
    expect.stringMatching(/^1 .*need a pepper.*Add the `peppers` of the cluster that made the backup/),
    expect.stringMatching(/^1 .*cut short/),
    expect.stringMatching(/^1 .*changed since it was made/),
    expect.stringMatching(/^1 .*conclave keys import/),
  ]);
  expect((await node.must('GET /tyk/v1/audit')).items).toEqual([]);
});
