// Data that an earlier release wrote must open whole. See fixtures/README.md.
import { randomUUID, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import tls from 'node:tls';
import { gunzipSync } from 'node:zlib';
import { createSigner, httpbis } from 'http-message-signatures';
import { describe, expect, test } from 'vitest';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { reservePort } from '../support/ports.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { CONF, certificate, IMPORTED_KEY, PASSWORD, readBack } from './fixtures/populate.js';

const fixture = (name) => path.join(import.meta.dirname, 'fixtures/e30f6ca', name);
const textOf = (name) => readFileSync(fixture(name), 'utf8');
const makeNode = (cluster, conf) => cluster.makeNode({ conf, env: { UPSTREAM: cluster.upstream.url } });

function copySnapshot(node) {
  cpSync(fixture('snapshot'), path.join(node.dir, 'conclave-data/snapshots', `${node.port}`), { recursive: true });
  return node;
}

async function openEmbedded(cluster) {
  mkdirSync(cluster.conf.storage.path);
  writeFileSync(path.join(cluster.conf.storage.path, 'data.mdb'), gunzipSync(readFileSync(fixture('data.mdb.gz'))));
  // With no snapshot, so that the definitions can come only from the store.
  await (await makeNode(cluster)).start();
}

async function openRedis(cluster) {
  for (const line of textOf('redis.jsonl').trim().split('\n')) await cluster.redis.call(...JSON.parse(line));
  await (await makeNode(cluster)).start();
}

async function importBackup(cluster) {
  await commandOf(await (await makeNode(cluster)).start()).must(['import', fixture('backup.jsonl')]);
}

describe.each([
  ['the embedded store', 'embedded', 'embedded.json', openEmbedded],
  ['the Redis', 'redis', 'redis.json', openRedis],
  ['the backup', 'redis', 'embedded.json', importBackup],
])('%s of e30f6ca', (_name, store, recorded, open) => {
  const { made, state } = JSON.parse(textOf(recorded));
  const cluster = sharedCluster({ store, conf: CONF }, open);
  const node = () => cluster().nodes[0];
  const statusOf = async (line, options) => (await node().send(line, options)).status;

  async function usesLeft(key, line = 'GET /shop/') {
    let left = 0;
    while (left < 20 && (await statusOf(line, using(key))) === 200) left++;
    return left;
  }

  test('reads as it did then', async () => {
    const now = await readBack(node(), made);
    const then = { ...state };
    if (open === importBackup) {
      // A backup holds no history, and its export and import add entries to the audit log.
      for (const name of Object.keys(then)) if (name.endsWith('/history')) delete then[name];
      const audit = 'v1/audit?limit=100';
      for (const each of [now, then])
        each[audit] = each[audit].items.filter(({ action }) => !action.startsWith('backup.'));
      now[audit] = now[audit].filter(({ time }) => time <= then[audit][0].time);
    }
    expect(now).toMatchObject(then);
  });

  test('keeps the totals of its traffic', async () => {
    const day = state['v1/audit?limit=100'].items[0].time.slice(0, 10);
    const query = `resolution=day&from=${day}T00:00:00Z&to=${day}T23:59:59Z`;
    const { requests, results } = (await node().must(`GET /tyk/analytics?${query}`)).total;
    expect([requests, results.upstream]).toEqual([5, 5]);
  });

  test('serves its classic and OAS definitions', async () => {
    const lines = ['GET /shop/', 'GET /pets/', 'GET /pets/secret', 'GET /deleted/'];
    expect(await Promise.all(lines.map((line) => statusOf(line)))).toEqual([401, 200, 403, 404]);
  });

  test('lets each key use what was left of its quota', async () => {
    const { headers } = (await node().send('GET /shop/', using(made.nativeKey))).json;
    expect(headers).toMatchObject({ 'x-conclave-tenant': 'acme', 'x-conclave-owner': 'ada' });
    expect({
      native: await usesLeft(made.nativeKey),
      imported: await usesLeft(IMPORTED_KEY),
      revoked: await usesLeft(made.revokedKey),
      tyk: await usesLeft(made.tykKey),
      withPolicy: await usesLeft(made.keyWithPolicy),
      ofOrganisation: await usesLeft(made.keyOfOrganisation, 'GET /metered/'),
    }).toEqual({ native: 7, imported: 9, revoked: 0, tyk: 3, withPolicy: 4, ofOrganisation: 4 });
  });

  test('takes its password, signing secret and admin token', async () => {
    const signed = await httpbis.signMessage(
      {
        key: createSigner(Buffer.from(made.signingSecret), 'hmac-sha256', made.signingKeyId),
        fields: ['@method', '@target-uri'],
        params: ['created', 'keyid', 'alg', 'nonce'],
        paramValues: { nonce: randomUUID() },
      },
      { method: 'GET', url: 'https://api.example/shop/', headers: { host: 'api.example' } },
    );
    expect([
      await statusOf('GET /basic/', using(`Basic ${btoa(`ada:${PASSWORD}`)}`)),
      await statusOf('GET /shop/', { headers: signed.headers }),
      await statusOf('GET /tyk/apis', using(`Bearer ${made.token}`)),
      await statusOf('DELETE /tyk/apis/shop', using(`Bearer ${made.token}`)),
    ]).toEqual([200, 200, 200, 403]);
  });

  test('listens with its certificate, whose private key it stored encrypted', async () => {
    const http_server_options = { use_ssl: true, ssl_certificates: [made.certificateId] };
    const secure = await makeNode(cluster(), { http_server_options });
    await Object.assign(secure, { ca: certificate() }).start();
    const socket = tls.connect({ host: '127.0.0.1', port: secure.port, ca: certificate() });
    await once(socket, 'secureConnect');
    expect(socket.getPeerCertificate().fingerprint256).toBe(new X509Certificate(certificate()).fingerprint256);
    socket.destroy();
  });
});

describe('the snapshot folder of e30f6ca', () => {
  const { state } = JSON.parse(textOf('embedded.json'));

  test('is served while the store is away', async () => {
    const cluster = await ownCluster({ store: { type: 'redis', host: '127.0.0.1', port: await reservePort() } });
    const node = copySnapshot(await makeNode(cluster, CONF)).launch();
    await until('it serves', async () => (await node.send('GET /pets/')).status === 200);
    expect((await node.send('GET /pets/secret')).status).toBe(403);
  });

  test('refills an empty store', async () => {
    const cluster = await ownCluster({
      store: 'embedded',
      conf: { ...CONF, cluster: { heartbeat_ms: 300, ttl_ms: 900 } },
    });
    const node = await copySnapshot(await makeNode(cluster)).start();
    for (const name of ['apis', 'apis/oas', 'policies'])
      expect(await node.must(`GET /tyk/${name}`)).toEqual(state[name]);
  });
});
