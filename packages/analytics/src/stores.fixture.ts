import { openEmbeddedStore, openRedisStore } from '@conclave/store';
import { onTestFinished } from 'vitest';
import { removeDir, scratchDir } from '../../../test/support/processes.js';
import { startRedis } from '../../../test/support/redis.js';

/** Each opens a store for the running test alone. */
export const stores = {
  embedded() {
    const path = scratchDir();
    onTestFinished(() => removeDir(path));
    return openEmbeddedStore({ path, timeoutMs: 10_000 });
  },
  async redis() {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    return openRedisStore({ endpoints: [{ host: redis.host, port: redis.port }], timeoutMs: 10_000 });
  },
};
