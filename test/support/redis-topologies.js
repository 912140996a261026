// Redis as people run it: with a replica, behind sentinels, and as a cluster.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { reservePort } from './ports.js';
import { Process, removeDir, scratchDir } from './processes.js';
import { RedisServer } from './redis.js';
import { until } from './wait.js';

const NO_SYNC_DELAY = ['--repl-diskless-sync-delay', '0'];
const endpointOf = ({ host, port }) => ({ host, port });
const stopAll = (servers) => Promise.all(servers.map((server) => server.stop()));

export async function startReplicatedRedis() {
  const primary = await RedisServer.start({ words: NO_SYNC_DELAY });
  const replica = await RedisServer.start({
    words: [...NO_SYNC_DELAY, '--replicaof', primary.host, `${primary.port}`],
  });
  await primary.call('set', 'probe', '1');
  await until(
    'the replica follows',
    async () => (await primary.call('info', 'replication')).includes('state=online') && replica.call('get', 'probe'),
  );
  return { primary, replica, stop: () => stopAll([primary, replica]) };
}

export async function startSentinelRedis() {
  const pair = await startReplicatedRedis();
  const sentinel = { host: '127.0.0.1', port: await reservePort(), call: RedisServer.prototype.call };
  const dir = scratchDir();
  const conf = path.join(dir, 'sentinel.conf');
  const lines = [
    `bind 127.0.0.1\nport ${sentinel.port}\ndir ${dir}`,
    `sentinel monitor main 127.0.0.1 ${pair.primary.port} 1`,
    'sentinel down-after-milliseconds main 1500',
    'sentinel failover-timeout main 5000',
  ];
  writeFileSync(conf, `${lines.join('\n')}\n`);
  const process = new Process('redis-server', [conf, '--sentinel']);
  const knowsReplica = () =>
    until('the sentinel knows the replica', async () => {
      const [replica] = await sentinel.call('sentinel', 'replicas', 'main');
      const field = (name) => replica[replica.indexOf(name) + 1];
      return field('master-link-status') === 'ok' && field('flags') === 'slave';
    });
  await knowsReplica();
  async function stop() {
    await Promise.all([process.end(), pair.stop()]);
    removeDir(dir);
  }
  return { ...pair, sentinel, knowsReplica, masterName: 'main', endpoints: [endpointOf(sentinel)], stop };
}

export async function startRedisCluster(shards = 3) {
  const SLOTS = 16_384;
  const start = async () => {
    // Without --cluster-port (Redis 7) the bus takes the port 10,000 higher, which another test may hold.
    const bus = await reservePort();
    const words = ['--cluster-enabled', 'yes', '--cluster-port', `${bus}`, '--cluster-require-full-coverage', 'no'];
    return Object.assign(await RedisServer.start({ words }), { bus });
  };
  const servers = await Promise.all(Array.from({ length: shards }, start));
  for (const [at, server] of servers.entries()) {
    const edge = (shard) => Math.floor((SLOTS * shard) / shards);
    await server.call('cluster', 'addslotsrange', edge(at), edge(at + 1) - 1);
    await server.call('cluster', 'set-config-epoch', at + 1);
    for (const peer of servers.slice(0, at)) await server.call('cluster', 'meet', peer.host, peer.port, peer.bus);
  }
  for (const server of servers) {
    await until('the cluster forms', async () =>
      /cluster_state:ok\s+cluster_slots_assigned:16384/.test(await server.call('cluster', 'info')),
    );
  }
  return { servers, endpoints: servers.map(endpointOf), stop: () => stopAll(servers) };
}
