import { removeDir, scratchDir } from '../../../test/support/processes.js';
import { startRedis } from '../../../test/support/redis.js';
import { startRedisCluster } from '../../../test/support/redis-topologies.js';
import { openEmbeddedStore, openRedisStore } from './index.ts';

/** Each starts a server, or makes a folder, on which `open` gives a new connection. */
export const backends = {
  async embedded() {
    const path = scratchDir();
    return { open: () => openEmbeddedStore({ path, timeoutMs: 10_000 }), stop: () => removeDir(path) };
  },
  async redis() {
    const redis = await startRedis();
    return {
      open: () => openRedisStore({ endpoints: [{ host: redis.host, port: redis.port }], timeoutMs: 10_000 }),
      stop: () => redis.stop(),
    };
  },
  async 'redis cluster'() {
    const cluster = await startRedisCluster();
    return {
      open: () => openRedisStore({ endpoints: cluster.endpoints, cluster: true, timeoutMs: 10_000 }),
      stop: () => cluster.stop(),
    };
  },
};
