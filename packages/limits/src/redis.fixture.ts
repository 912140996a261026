import { openRedisStore } from '@conclave/store';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { startRedis } from '../../../test/support/redis.js';
import { Relay } from '../../../test/support/relay.js';
import { until } from '../../../test/support/wait.js';

/** One Redis for the file, emptied before each test. `connect` gives a store with a link of its own that a test can break. */
export function useRedis() {
  let redis;
  beforeAll(async () => {
    redis = await startRedis();
  });
  beforeEach(() => redis.call('flushall'));
  afterAll(() => redis.stop());

  async function connect() {
    const relay = await Relay.start(redis.port);
    const store = openRedisStore({ endpoints: [{ host: '127.0.0.1', port: relay.port }], timeoutMs: 10_000 });
    await store.connected();
    onTestFinished(() => store.close().then(() => relay.stop()));
    const isUp = () => store.read(['any']).then(Boolean, () => false);
    return {
      store,
      async cut() {
        relay.refuse();
        await until('the store is away', async () => !(await isUp()));
      },
      async heal() {
        relay.heal();
        await until('the store is back', isUp);
      },
      /** Redis runs the next call that has this text, and the link breaks before its reply. */
      loseReplyTo(text) {
        let doomed;
        relay.filter = (chunk, link, direction) => {
          if (direction === 'up' && chunk.includes(text)) doomed = link;
          if (direction === 'up' || link !== doomed || chunk.includes('NOSCRIPT')) return true;
          relay.refuse();
          return false;
        };
      },
    };
  }
  return { connect, call: (...words) => redis.call(...words) };
}
