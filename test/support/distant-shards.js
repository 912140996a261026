import { startRedisCluster } from './redis-topologies.js';
import { Relay } from './relay.js';
import { until } from './wait.js';

/** A Redis Cluster whose shards announce relays, which hold each command for `delayMs`. */
export async function startDistantShards(delayMs) {
  const { servers, stop } = await startRedisCluster();
  const relays = await Promise.all(servers.map(({ port }) => Relay.start(port)));
  for (const [at, relay] of relays.entries()) {
    relay.filter = (chunk, link, direction) => direction === 'down' || !setTimeout(link.sendUp, delayMs, chunk);
    await servers[at].call(
      'config',
      'set',
      'cluster-announce-bus-port',
      servers[at].bus,
      'cluster-announce-port',
      relay.port,
    );
  }
  for (const server of servers) {
    await until('the shards know the relays', async () =>
      (await server.call('cluster', 'slots')).every(([, , [, port]]) => relays.some((relay) => relay.port === port)),
    );
  }
  return {
    servers,
    storage: { type: 'redis', enable_cluster: true, addrs: relays.map(({ port }) => `127.0.0.1:${port}`) },
    stop: () => Promise.all([stop(), ...relays.map((relay) => relay.stop())]),
  };
}
