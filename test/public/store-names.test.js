import { createHash, generateKeyPairSync, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { createSigner, httpbis } from 'http-message-signatures';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { apiOf, bundled, ENABLED } from '../plugins/support.js';
import { session, using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { request, startServer } from '../support/http.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { CONF, populate } from './fixtures/populate.js';
import { expectPinned, pinFile } from './pin.js';

const CONSOLE = { host: 'console.test' };

/** What differs from run to run. Each pattern is replaced in turn. */
const IDS = [
  [/^(tyk\.node\.\w+)\..*/, '$1.<host>.<port>'],
  [/^(tyk\.definitions\.(?:history\.)?(?:api|policy|certificate|plugin))\..*/, '$1.<id>'],
  [/^(tyk\.definitions\.change)\.-?\d+$/, '$1.<revision>'],
  [/^(tyk\.cluster\.(?:receipt|announced|cursor))\..*/, '$1.<id>'],
  [/^(conclave\.idempotency\.(?:marker|result))\..*/, '$1.<id>'],
  [/^(conclave\.cache\.v1\.(?:entry|generation|resource))\..*/, '$1.<id>'],
  [/^(conclave\.(?:key|public-key|imported|token|pepper|receipt|webhook|console-session))\..*/, '$1.<id>'],
  [/^(conclave\.plugin-store\.1)\.\w+\.(key|room)\..*/, '$1.<plugin>.$2.<id>'],
  [/^(conclave\.\{analytics\}\.(?:writer|cursor\.sink))\..*/, '$1.<id>'],
  [/^(conclave\.\{requests\}\.1\.batch\.\w+)\..*/, '$1.<id>'],
  [/(\.totals\.(?:apis|keys|targets))\d+/, '$1<shard>'],
  [/(<shard>\.\w+)\.\d+$/, '$1.<start>'],
  [/^(\{conclave\.(?:usage|thresholds)\}\.(?:gap|progress|reached))\..*/, '$1.<id>'],
  [/^(\{conclave\.usage\}\.month)\.[\d-]+\.\d+/, '$1.<month>.<shard>'],
  [/^(conclave\.reservation)\..*/, '$1.<id>'],
  [/conclave\.tenant\.\{[\w-]+\}/, 'conclave.tenant.{<tenant>}'],
  [/(<tenant>\}\.(?:key|subject|uses|last-use|day|nonce|pass))\..*/, '$1.<id>'],
  [/(<tenant>\}\.(?:rate|quota))\.\w{8}\b/, '$1.<id>'],
  [/^((?:apikey|quota)-.*?|conclave\.(?:verifier|rate\.key)\..*?)[0-9a-f]{8,}/, '$1<hash>'],
];

/**
 * Watches every command that Redis runs, also from within a script, and gives a function that lists the names so far.
 * A name is a `key` unless a command shows it to be a log, an index or a channel.
 */
async function monitor({ host, port }) {
  const client = new Redis({ host, port });
  const keyPlaces = new Map((await client.call('command')).map(([verb, , , first, last]) => [verb, [first, last]]));
  const watcher = await client.monitor();
  client.disconnect();
  onTestFinished(() => watcher.disconnect());
  const channels = new Set();
  const kinds = new Map();
  watcher.on('monitor', (_time, words) => {
    const verb = words[0].toLowerCase();
    if (verb === 'publish') channels.add(words[1]);
    if (verb === 'subscribe') for (const name of words.slice(1)) channels.add(name);
    const [first, last] = keyPlaces.get(verb);
    for (const key of first > 0 ? words.slice(first, last + 1 || undefined) : []) {
      const name = IDS.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), key);
      kinds.set(name, { xadd: 'log', zadd: 'index' }[verb] ?? kinds.get(name) ?? 'key');
    }
  });
  return () =>
    [
      ...Array.from(channels, (name) => `channel ${name}`),
      ...Array.from(kinds, ([name, kind]) => `${kind} ${name}`),
    ].sort();
}

async function useTenancy(cluster, node) {
  const addKey = (fields) => node.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'key', ...fields });
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const public_key = publicKey.export({ type: 'spki', format: 'pem' });
  const signing = await addKey({ signing: { type: 'public_key', public_key } });
  const { headers } = await httpbis.signMessage(
    {
      key: createSigner(privateKey, 'ed25519', signing.id),
      fields: ['@method', '@target-uri'],
      params: ['created', 'keyid', 'alg', 'nonce'],
      paramValues: { nonce: randomUUID() },
    },
    { method: 'GET', url: 'https://api.example/shop/', headers: { host: 'api.example' } },
  );
  expect((await node.send('GET /shop/', { headers })).status).toBe(200);
  await addKey({ expires_in_seconds: 3600 });

  const limits = { rate_limit: { max: 9, period_seconds: 60 }, quota: { max: 9, calendar_month: true } };
  await node.must('POST /tyk/v1/plans', { id: 'pool', shared: true, pooled: true, ...limits });
  expect((await node.send('GET /shop/', using((await addKey({ plan: 'pool', ...limits })).key))).status).toBe(200);

  const identity_provider = { issuer: cluster.upstream.url, audience: 'conclave', public_key };
  await node.must('PATCH /tyk/v1/tenants/acme', { identity_provider });
  await node.must('POST /tyk/v1/tenants/acme/owners', { id: 'bob', subject: 'idp|1' });
  const { link } = await node.must('POST /tyk/v1/tenants/acme/owners/bob/sign-in-link', {});
  expect((await node.send(`POST ${new URL(link).pathname}`)).status).toBe(200);
  await node.must('POST /tyk/v1/tenants', { id: 'gone' }, { 'idempotency-key': 'gone' });
  await node.must('DELETE /tyk/v1/tenants/gone');
  await node.must('POST /tyk/v1/tenants', { id: 'gone' });
}

async function useGateway(cluster, node, receiver) {
  const handler = { handler_name: 'eh_web_hook_handler' };
  handler.handler_meta = { method: 'POST', target_path: receiver.url, event_timeout: 60 };
  const apis = [
    cluster.keyless('cached', { cache_options: { enable_cache: true, cache_all_safe_requests: true } }),
    cluster.keyless('limited', { global_rate_limit: { rate: 9, per: 60 } }),
    cluster.api('hooked', { event_handlers: { events: { AuthFailure: [handler] } } }),
  ];
  for (const api of apis) await node.must('POST /tyk/apis', api, { 'idempotency-key': api.api_id });
  const limit = { rate: 9, per: 60, quota_max: 9, quota_renewal_rate: 60 };
  const { key } = await node.must('POST /tyk/keys', session(['hooked'], { access_rights: { hooked: { limit } } }));
  expect((await node.send('GET /hooked/', using(key))).status).toBe(200);
  await node.must(`DELETE /tyk/keys/${key}`);
  for (const line of ['GET /cached/', 'POST /cached/', 'GET /limited/', 'GET /hooked/'])
    await node.send(line, using('wrong'));
  for (const line of ['DELETE /tyk/cache/cached', 'DELETE /tyk/cache/jwks']) await node.must(line);
}

async function usePlugins(cluster, node) {
  const code = "exports.setup = () => ({ async request(ctx) { await ctx.store.set('a', 1, { ttlSeconds: 1 }); } })";
  const apis = [apiOf(cluster, 'plugged', { plugins: ['storing'] })];
  await node.must('POST /tyk/v1/apply', { apis, plugins: [bundled('storing', code)] });
  expect((await node.send('GET /plugged')).status).toBe(200);
}

async function useMetering(cluster, node) {
  const api = { kind: 'api', id: 'priced', path: '/priced', tenant: 'acme', upstream: cluster.upstream.url };
  await node.must('POST /tyk/v1/apis', { ...api, cost: { tokens: 9 } });
  const terms = { budgets: [{ unit: 'tokens', max: 10, calendar_month: true }], max_in_flight: 1 };
  await node.must('POST /tyk/v1/tenants', { id: 'paying', shared_apis: ['priced'], ...terms });
  await node.must('POST /tyk/v1/tenants/paying/top-up', { unit: 'tokens', amount: 1 });
  const { key } = await node.must('POST /tyk/v1/keys', { tenant: 'paying', name: 'key', apis: ['priced'], ...terms });
  expect((await node.send('GET /priced', using(key))).status).toBe(200);
  await node.must('GET /tyk/v1/usage');
}

async function useAdmin(node, { token }) {
  expect((await node.admin('DELETE /tyk/apis/shop', undefined, { 'x-tyk-authorization': token })).status).toBe(403);
  const signIn = await request(node.port, 'POST /tyk/v1/session', {
    headers: { ...CONSOLE, 'x-tyk-authorization': token },
  });
  expect(signIn.status).toBeLessThan(300);
  await node.must('GET /tyk/v1/diagnosis');
  await commandOf(node).must(['import', path.join(import.meta.dirname, 'fixtures/e30f6ca/backup.jsonl')]);
}

test('names in the store', async () => {
  const cluster = await ownCluster();
  const receiver = cluster.own(await startServer((_, response) => response.end()));
  const namesSoFar = await monitor(cluster.redis);
  const secret = `whsec_${createHash('sha256').digest('base64')}`;
  const conf = {
    ...CONF,
    ...ENABLED,
    self_service: { enabled: true },
    console: { hostname: CONSOLE.host },
    events: { webhooks: [{ url: receiver.url, secret }] },
    analytics_config: {
      ...CONF.analytics_config,
      sinks: [{ type: 'jsonl', dir: 'records' }],
      purge_interval: 0.02,
      flush_interval_ms: 10,
    },
  };
  const options = { conf, env: { UPSTREAM: cluster.upstream.url } };
  const [master, node] = [await cluster.addNode(options), await cluster.addNode(options)];
  const made = await populate(node);
  await useTenancy(cluster, node);
  await useGateway(cluster, node, receiver);
  await usePlugins(cluster, node);
  await useMetering(cluster, node);
  await useAdmin(node, made);

  // Some names are written in the background, and totals are compacted only while requests arrive.
  const pinned = readFileSync(pinFile('store-names'), 'utf8').trim();
  const hasAll = async () => {
    await master.send('GET /shop/', using(made.unlimitedKey));
    const names = namesSoFar();
    return pinned.split('\n').every((name) => names.includes(name));
  };
  // The comparison below says which names are missing.
  await until('every pinned name is used', hasAll).catch(() => {});
  await expectPinned('store-names', namesSoFar());
});
