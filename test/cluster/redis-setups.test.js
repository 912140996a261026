import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { session, using } from '../support/cluster.js';
import { reservePort } from '../support/ports.js';
import { RedisServer } from '../support/redis.js';
import { startRedisCluster, startSentinelRedis } from '../support/redis-topologies.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const addrsOf = ({ endpoints }) => endpoints.map(({ host, port }) => `${host}:${port}`);

/** Two nodes, an API made through the follower, and a key whose quota of three both nodes share. */
async function proveItWorks(cluster, storage, conf) {
  const nodes = [
    await cluster.addNode({ conf: { storage, ...conf } }),
    await cluster.addNode({ conf: { storage, ...conf } }),
  ];
  await nodes[1].must('POST /tyk/apis', cluster.api('shop', { global_rate_limit: { rate: 1000, per: 3600 } }));
  const { key } = await nodes[1].must(
    'POST /tyk/keys',
    session(['shop'], { rate: 100, per: 3600, quota_max: 3, quota_renewal_rate: 3600 }),
  );
  await nodes[1].must('GET /tyk/reload?block=true');
  const responses = await Promise.all(
    Array.from({ length: 10 }, (_, at) => nodes[at % 2].send('GET /shop/', using(key))),
  );
  expect(responses.map(({ status }) => status).sort()).toEqual([200, 200, 200, ...Array(7).fill(429)]);
  return { nodes, key };
}

test('follows Sentinel to the replica when the primary freezes, and loses no confirmed write', async () => {
  const cluster = await ownCluster({ store: {} });
  const redis = cluster.own(await startSentinelRedis());
  const storage = {
    type: 'redis',
    master_name: redis.masterName,
    addrs: [`127.0.0.1:${await reservePort()}`, ...addrsOf(redis)],
  };
  const { nodes, key } = await proveItWorks(cluster, storage);
  expect(await nodes[1].must(`DELETE /tyk/keys/${key}`)).not.toHaveProperty('warnings');

  redis.primary.process.signal('SIGSTOP');
  await until('the replica is promoted', async () => (await redis.replica.call('role'))[0] === 'master');
  for (const node of nodes)
    await until('the node follows', async () => (await node.admin('GET /tyk/cluster')).status === 200 && node.ready());
  expect((await nodes[0].send('GET /shop/', using(key))).status).toBe(401);
  expect((await nodes[1].must('POST /tyk/apis', cluster.keyless('after'))).warnings).toEqual([
    expect.stringMatching(/No Redis replica confirmed/),
  ]);
  await nodes[0].respondsWith('GET /after/', 200);
});

test('runs on Redis Cluster, with coordination under {tyk}', async () => {
  const cluster = await ownCluster({ store: {} });
  const redis = cluster.own(await startRedisCluster());
  const { nodes, key } = await proveItWorks(cluster, { type: 'redis', enable_cluster: true, addrs: addrsOf(redis) });
  const keys = (await Promise.all(redis.servers.map((server) => server.call('keys', '*tyk.*')))).flat();
  expect(keys).toContain(`{tyk}tyk.node.id.127.0.0.1.${nodes[0].port}`);
  expect(keys.filter((name) => !name.startsWith('{tyk}'))).toEqual([]);
  await nodes[0].stop();
  await nodes[1].must(`DELETE /tyk/keys/${key}`);
  await nodes[1].must('DELETE /tyk/apis/shop');
  expect((await nodes[1].must('GET /tyk/master')).term).toBe(2);
});

test('connects with TLS and as an ACL user who may run nothing dangerous', async () => {
  const cluster = await ownCluster({ store: {} });
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => path.join(cluster.dir, name));
  const subject = ['-subj', '/CN=redis', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-out', cert, '-keyout', key, ...subject], {
    stdio: 'ignore',
  });
  const port = await reservePort();
  const tls = [
    '--port',
    '0',
    '--tls-port',
    `${port}`,
    '--tls-cert-file',
    cert,
    '--tls-key-file',
    key,
    '--tls-ca-cert-file',
    cert,
  ];
  const users = ['--requirepass', 'root', '--user', 'gateway', 'on', '>hunter2', '~*', '&*', '+@all', '-@dangerous'];
  const client = {
    password: 'root',
    tls: { ca: readFileSync(cert), cert: readFileSync(cert), key: readFileSync(key) },
  };
  cluster.own(await RedisServer.start({ port, words: [...tls, ...users], client }));
  const storage = {
    host: '127.0.0.1',
    port,
    database: 3,
    username: 'gateway',
    password: 'hunter2',
    use_ssl: true,
    cert_file: cert,
    key_file: key,
  };
  await proveItWorks(cluster, { ...storage, ca_file: cert });

  const distrustful = (await cluster.makeNode({ conf: { storage } })).launch();
  await distrustful.logged(/self.signed certificate/);
  const mistaken = (
    await cluster.makeNode({ conf: { storage: { ...storage, ca_file: cert, password: 'hunter3' } } })
  ).launch();
  expect(await mistaken.process.exited).toBe(1);
  expect(mistaken.output).toMatch(new RegExp(`Redis at 127.0.0.1:${port}: WRONGPASS`));
  for (const { output } of cluster.nodes) expect(output).not.toContain('hunter');
});

test('keeps coordination in a Redis of its own, whose loss stops no keyed request', async () => {
  const cluster = await ownCluster();
  const own = cluster.own(await RedisServer.start());
  const { nodes } = await proveItWorks(
    cluster,
    {},
    { cluster: { storage: { type: 'redis', host: own.host, port: own.port } } },
  );
  expect(await cluster.redis.call('keys', 'tyk.*')).toEqual([]);
  expect(await own.call('keys', 'apikey-*')).toEqual([]);
  await own.process.end();
  const { key } = await nodes[0].must('POST /tyk/keys', session(['shop']));
  expect((await nodes[1].send('GET /shop/', using(key))).status).toBe(200);
});

test('says that Redis is out of memory, still deletes a key, and carries on when there is room', async () => {
  const cluster = await ownCluster();
  const { nodes, key } = await proveItWorks(cluster, {});
  await cluster.redis.call('config', 'set', 'maxmemory', '1');
  await nodes[1].respondsWith('GET /ready', 503);
  expect(await nodes[1].admin('POST /tyk/apis', cluster.keyless('more'))).toMatchObject({
    status: 503,
    text: expect.stringContaining('OOM'),
  });
  await nodes[1].must(`DELETE /tyk/keys/${key}`);
  await cluster.redis.call('config', 'set', 'maxmemory', '0');
  for (const node of nodes) await node.ready();
  await nodes[1].must('POST /tyk/apis', cluster.keyless('more'));
});
