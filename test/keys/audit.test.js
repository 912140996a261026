import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { STORES, session } from '../support/cluster.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey, addOwner, addTenant, asToken, define, outcomeOf, shared, use } from './support.js';

async function dumpOf(cluster) {
  const files = readdirSync(cluster.dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const parts = [
    ...files.map((file) => readFileSync(path.join(file.parentPath, file.name), 'latin1')),
    ...cluster.nodes.map((node) => node.output),
  ];
  if (!cluster.redis) return parts.join();
  const redis = new Redis(cluster.redis.port, cluster.redis.host);
  onTestFinished(() => redis.disconnect());
  const readers = {
    string: (key) => redis.get(key),
    zset: (key) => redis.zrange(key, 0, -1),
    stream: (key) => redis.xrange(key, '-', '+'),
    none: () => '',
  };
  for (const key of await redis.keys('*')) parts.push(key, JSON.stringify(await readers[await redis.type(key)](key)));
  return parts.join();
}

describe.each(STORES)('admin tokens and the audit log (%s)', (store) => {
  let [a, b, c] = [];
  const conf = { log_level: 'debug', self_service: { enabled: true } };
  const cluster = sharedCluster({ store, nodes: 3, conf }, async (made) => {
    [a, b, c] = made.nodes;
    await define(a, 'apis', { ...shared(made, 'shop'), auth: { use_param: true, param_name: 'key' } });
  });

  it('records who did what, and what they were rejected', async () => {
    const tenant = await addTenant(a);
    const [viewer, manager] = await Promise.all(
      ['viewer', 'key_manager'].map((role) => a.must('POST /tyk/v1/tokens', { name: role, role })),
    );
    const { id } = (await asToken(b, manager.token)('POST /tyk/v1/keys', { tenant, name: 'k' })).json;
    expect(outcomeOf(await asToken(c, viewer.token)(`DELETE /tyk/v1/keys/${id}`))).toBe('403 admin_forbidden');
    await c.must('POST /tyk/apis', cluster().api('own', { org_id: tenant }));
    await c.must('POST /tyk/keys', session(['own'], { org_id: tenant }));
    await c.must(`POST /tyk/v1/keys/${id}/revoke`, { reason: 'done with it' });

    async function entries(query, cursor = '') {
      const page = (await asToken(a, viewer.token)(`GET /tyk/v1/audit?limit=2&cursor=${cursor}&${query}`)).json;
      return [...page.items, ...(page.next_cursor ? await entries(query, page.next_cursor) : [])];
    }
    const own = await entries(`tenant=${tenant}`);
    expect(own.map(({ action }) => action)).toEqual([
      'key.revoke',
      'tyk_key.create',
      'api.create',
      'key.create',
      'tenant.create',
    ]);
    expect(own[3]).toMatchObject({
      actor: `token:${manager.id}`,
      object: id,
      key_prefix: `cnv_live_${id}`,
      address: '127.0.0.1',
      node: b.id,
    });
    expect(await entries('outcome=denied')).toMatchObject([
      { actor: `token:${viewer.id}`, action: 'admin.deleteNativeKey' },
    ]);
    expect(await entries(`action=key&since=${own[0].time}`)).toEqual([own[0]]);

    await b.must(`POST /tyk/v1/tokens/${viewer.id}/revoke`);
    expect(outcomeOf(await asToken(c, viewer.token)('GET /tyk/v1/audit'))).toBe('401 admin_unauthorized');
  });

  it('ends a token at its expiry, and the tokens that it made no later', async () => {
    const maker = await a.must('POST /tyk/v1/tokens', { name: 'maker', role: 'admin', expires_in_seconds: 600 });
    expect(
      (await asToken(b, maker.token)('POST /tyk/v1/tokens', { name: 'made', role: 'admin' })).json.expires_at,
    ).toBe(maker.expires_at);
    const { token } = await a.must('POST /tyk/v1/tokens', { name: 'brief', role: 'admin', expires_in_seconds: 0.1 });
    await until('it has expired', async () => (await asToken(c, token)('GET /tyk/v1/whoami')).status === 401);
  });

  it('keeps every secret out of the store, the files, the logs and the audit log', async () => {
    const tenant = await addTenant(a);
    await addOwner(a, tenant, { id: 'ann' });
    const first = await addKey(a, tenant, { owner: 'ann' });
    const signing = await addKey(a, tenant, { signing: { type: 'hmac' } });
    expect([await use(b, first.key), (await b.send(`GET /shop/?key=${first.key}`)).status]).toEqual([200, 200]);
    await use(c, `${first.key}x`);
    await c.must('POST /tyk/v1/keys/verify', { key: first.key });
    const rotated = await b.must(`POST /tyk/v1/keys/${first.id}/rotate`);
    const regenerated = await c.must(`POST /tyk/v1/keys/${rotated.id}/regenerate`);
    const links = [];
    for (const verb of ['reset', 'sign-in-link'])
      links.push(new URL((await a.must(`POST /tyk/v1/tenants/${tenant}/owners/ann/${verb}`)).link).pathname);
    const [revealed, signedIn] = await Promise.all(links.map(async (link) => (await b.send(`POST ${link}`)).json));
    const { token } = await a.must('POST /tyk/v1/tokens', { name: 'token', role: 'viewer' });
    await a.must('POST /tyk/v1/keys/import', {
      format: 'hmac-sha256',
      secret: 'the-secret-of-the-system-before',
      rows: [{ tenant, hash: '0'.repeat(64) }],
    });
    await until('the use is written', async () => (await a.must(`GET /tyk/v1/keys/${first.id}`)).use_count === 3);

    const audit = JSON.stringify(await a.must('GET /tyk/v1/audit?limit=1000'));
    await Promise.all([a, b, c].map((node) => node.stop()));
    const dump = audit + (await dumpOf(cluster()));
    const keys = [first, signing, rotated, regenerated, revealed].map(({ key }) => key);
    const secrets = [
      ...keys,
      ...links,
      token,
      signedIn.session,
      signing.signing_secret,
      'the-secret-of-the-system-before',
    ];
    expect(dump).toContain(revealed.id);
    expect(secrets.filter((secret) => dump.includes(secret.slice(-24, -6)))).toEqual([]);
  });
});

it('rotates a pepper without killing a key, and rejects a node that would', async () => {
  const cluster = await ownCluster({
    store: 'embedded',
    nodes: 1,
    conf: { keys: { secret_bits: 256, max_lifetime_seconds: 3600 } },
  });
  const [node] = cluster.nodes;
  await define(node, 'apis', shared(cluster, 'shop'));
  const tenant = await addTenant(node);
  const [kept, left] = [await addKey(node, tenant), await addKey(node, tenant)];
  expect([kept.key.length, Date.parse(kept.expires_at) - Date.parse(kept.created_at)]).toEqual([68, 3_600_000]);
  expect((await node.admin(`PATCH /tyk/v1/keys/${kept.id}`, { expires_in_seconds: 7200 })).text).toMatch(
    /3600 seconds at most/,
  );
  async function relaunch(conf) {
    await node.stop();
    Object.assign(node.conf, conf);
    return node.launch();
  }

  await (await relaunch({ peppers: ['new pepper', node.conf.secret] })).ready();
  const renewed = await node.must(`POST /tyk/v1/keys/${kept.id}/regenerate`);
  expect([await use(node, left.key), await use(node, renewed.key)]).toEqual([200, 200]);
  const { items } = await node.must('GET /tyk/v1/peppers');
  expect(items.map(({ state, uses }) => [state, uses])).toEqual([
    ['writes', 1],
    ['reads', 1],
  ]);

  await relaunch({ peppers: ['new pepper'] });
  await until('it has refused to start', () => !node.process.alive);
  expect(node.output).toMatch(new RegExp(`need the pepper with the id ${items[1].id}.*To rotate`));
  await (await relaunch({ keys: { retired_peppers: [items[1].id] } })).ready();
  expect([await use(node, left.key), await use(node, renewed.key)]).toEqual(['401 key_unknown', 200]);
});
