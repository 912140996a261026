import { readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { request, startLoad } from '../support/http.js';
import { SECRET as OLD } from '../support/node.js';
import { ownCluster } from '../support/vitest.js';

const NEW = 'the-new-admin-secret-0123456789';
const CONSOLE = { host: 'console.test' };
const conf = { console: { hostname: CONSOLE.host } };

const ask = (node, line, headers) => request(node.port, line, { headers: { ...CONSOLE, ...headers } });
const statusWith = async (node, headers) => (await ask(node, 'GET /tyk/cluster', headers)).status;

async function signIn(node, credential) {
  const { json, headers } = await ask(node, 'POST /tyk/v1/session', { 'x-tyk-authorization': credential });
  return { cookie: headers['set-cookie'][0].split(';')[0], 'x-conclave-session': json.id };
}

async function restart(node, secret) {
  await node.stop();
  node.conf = { ...node.conf, secret };
  await node.start();
}

async function adviceOf(node) {
  const { findings } = await node.must('GET /tyk/v1/diagnosis');
  return findings.find(({ topic }) => topic === 'secret').message;
}

async function openShop(cluster, node) {
  await node.must('POST /tyk/v1/apis', {
    kind: 'api',
    id: 'shop',
    path: '/shop',
    tenant: 'acme',
    upstream: cluster.upstream.url,
  });
  await node.must('POST /tyk/v1/tenants', { id: 'acme', name: 'Acme' });
}

const newKey = async (node) => (await node.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'key' })).key;

it('changes the secret that is also the pepper one node at a time, while writes, keys and sessions go on', async () => {
  const cluster = await ownCluster({ nodes: 1, conf });
  const nodes = [cluster.nodes[0], await cluster.addNode({ conf: { workers: 2 } })];
  await openShop(cluster, nodes[0]);
  const keys = [await newKey(nodes[0])];
  const { token } = await nodes[0].must('POST /tyk/v1/tokens', { name: 'ada', role: 'viewer' });
  const [ofToken, ofOld] = [await signIn(nodes[0], token), await signIn(nodes[0], OLD)];
  const advice = [];
  let ofNew;

  for (const secret of [[OLD, NEW], [NEW, OLD], NEW]) {
    if (secret[0] === NEW) ofNew = await signIn(nodes[0], NEW);
    for (const [at, restarted] of nodes.entries()) {
      const load = startLoad(() => nodes[1 - at].send('GET /shop/', using(keys[0])), 1);
      await restart(restarted, secret);
      expect(Object.keys(await load.stop())).toEqual(['200']);
      // The restarted node is a follower now, and forwards this.
      await restarted.must('POST /tyk/apis', cluster.keyless(`step-${advice.length}`));
      keys.push(await newKey(restarted));
      for (const node of nodes) {
        for (const key of keys) expect((await node.send('GET /shop/', using(key))).status).toBe(200);
        for (const session of [ofToken, ofNew ?? ofToken]) expect(await statusWith(node, session)).toBe(200);
        const expected = [node.conf.secret].flat().includes(OLD) ? 200 : 401;
        expect([await statusWith(node, ofOld), await statusWith(node, { 'x-tyk-authorization': OLD })]).toEqual([
          expected,
          expected,
        ]);
      }
      advice.push(await adviceOf(restarted));
    }
  }
  const [one, two] = nodes.map(({ id }) => id);
  expect(advice.map((text) => /step (\d).*, on (.*), one/.exec(text)?.slice(1).join(' on ') ?? text)).toEqual([
    `1 on ${two}`,
    `2 on ${one}, ${two}`,
    `2 on ${two}`,
    `3 on ${one}, ${two}`,
    `3 on ${two}`,
    'Every node has the same one secret',
  ]);
  expect((await commandOf(nodes[0]).must('doctor')).stdout).toMatch(/3 stored key.* the pepper of a former secret/);
  for (const node of nodes) expect(node.output).not.toMatch(new RegExp(`${OLD}|${NEW}`));

  // The backup needs only the new secret.
  await commandOf(nodes[0]).must(['export', path.join(cluster.dir, 'backup.jsonl')]);
  expect(readFileSync(path.join(cluster.dir, 'backup.jsonl'), 'utf8')).not.toContain(OLD);
  const [other] = (await ownCluster({ store: 'embedded', nodes: 1, conf: { secret: NEW } })).nodes;
  await commandOf(other).must(['import', path.join(cluster.dir, 'backup.jsonl')]);
  for (const key of keys) expect((await other.send('GET /shop/', using(key))).status).toBe(200);
});

it.each([
  ['skips a step', [NEW, OLD], /add the new secret behind the old one on every node/],
  ['is alone, and has lost its pepper', NEW, /start once with the last secret behind it/],
])('refuses a node that %s, which neither serves nor takes a write meanwhile', async (_, secret, message) => {
  const cluster = await ownCluster({ nodes: 2, conf: { cluster: { heartbeat_ms: 2000 } } });
  const [healthy, wrong] = cluster.nodes;
  await openShop(cluster, wrong);
  await newKey(wrong);
  await wrong.stop();
  if (secret === NEW) await healthy.stop();
  wrong.conf = { ...wrong.conf, secret };
  const asks = [
    () => wrong.admin('POST /tyk/v1/keys', { tenant: 'acme', name: 'stray' }),
    () => wrong.admin('GET /tyk/v1/tokens'),
    () => wrong.send('GET /ready?for=traffic'),
  ];
  const load = startLoad((loop) => sleep(5).then(asks[loop]), asks.length);
  await expect(wrong.launch().ready()).rejects.toThrow(message);
  expect(Object.keys(await load.stop()).filter((outcome) => outcome !== '503' && !outcome.startsWith('E'))).toEqual([]);
  await restart(healthy, OLD);
});

it('lets a change be undone, and made again', async () => {
  const cluster = await ownCluster({ nodes: 2, conf: { secret: [OLD, NEW] } });
  const [one, two] = cluster.nodes;
  await openShop(cluster, one);
  const keys = [await newKey(two)];
  await restart(one, [NEW, OLD]);
  keys.push(await newKey(one));
  await restart(one, [OLD, NEW]);
  expect(await adviceOf(one)).toMatch(/step 3/);
  await two.stop();
  for (const secret of [OLD, [NEW, OLD], NEW]) {
    await restart(one, secret);
    for (const key of keys) expect((await one.send('GET /shop/', using(key))).status).toBe(200);
  }
  // The old secret no longer opens the new one's pepper.
  await expect(restart(one, OLD)).rejects.toThrow(/need the pepper/);
});

it('keeps the pepper of an older backup, whose secret is listed for the import', async () => {
  const before = await ownCluster({ store: 'embedded', nodes: 1 });
  await openShop(before, before.nodes[0]);
  const [key, file] = [await newKey(before.nodes[0]), path.join(before.dir, 'backup.jsonl')];
  await commandOf(before.nodes[0]).must(['export', file]);
  const [node] = (await ownCluster({ store: 'embedded', nodes: 1, conf: { secret: [NEW, OLD] } })).nodes;
  await commandOf(node).must(['import', file]);
  expect(await adviceOf(node)).toMatch(/step 3/);
  await restart(node, NEW);
  expect((await node.send('GET /shop/', using(key))).status).toBe(200);
});

it('lets a lone node change its secret twice, and give a former pepper up', async () => {
  const cluster = await ownCluster({ store: 'embedded', nodes: 1 });
  const [node] = cluster.nodes;
  await openShop(cluster, node);
  const key = await newKey(node);
  const [{ id }] = (await node.must('GET /tyk/v1/peppers')).items;
  for (const secret of [[NEW, OLD], ['a-third-secret', NEW], 'a-third-secret']) await restart(node, secret);
  expect((await node.send('GET /shop/', using(key))).status).toBe(200);
  node.conf = { ...node.conf, keys: { retired_peppers: [id] } };
  await restart(node, node.secret);
  expect((await node.send('GET /shop/', using(key))).status).toBe(401);
});

it('slows an address that guesses, also through a worker, and lets the right secret pass', async () => {
  const settings = { workers: 2, trusted_proxies: ['127.0.0.1'], max_admin_failures: 5 };
  const [node] = (await ownCluster({ store: 'embedded', nodes: 1, conf: settings })).nodes;
  const from = (address, credential) =>
    node.send('GET /tyk/cluster', { headers: { 'x-forwarded-for': address, authorization: `Bearer ${credential}` } });
  const responses = [];
  for (let guess = 0; guess < 7; guess++) responses.push(await from('203.0.113.9', `guess-${guess}`));
  expect(responses.map(({ status }) => status)).toEqual([401, 401, 401, 401, 401, 429, 429]);
  expect([responses[6].json.code, responses[6].headers['retry-after']]).toEqual(['admin_throttled', '1']);
  expect([(await from('203.0.113.9', OLD)).status, (await from('203.0.113.10', 'guess')).status]).toEqual([200, 401]);
  expect((await node.admin('GET /tyk/metrics')).text).toContain(
    'conclave_admin_auth_failures_total{outcome="throttled"} 2',
  );
  await node.logged(/5 wrong admin secrets/, ({ address }) => address === '203.0.113.9');

  // A token in the other header passes, and hides no guess.
  const { token } = await node.must('POST /tyk/v1/tokens', { name: 'insider', role: 'viewer' });
  for (let guess = 0; guess < 7; guess++) {
    const headers = {
      'x-forwarded-for': '203.0.113.11',
      'x-tyk-authorization': `guess-${guess}`,
      authorization: `Bearer ${token}`,
    };
    expect((await node.send('GET /tyk/cluster', { headers })).status).toBe(200);
  }
  await node.logged(/5 wrong admin secrets/, ({ address }) => address === '203.0.113.11');
});
