import { silentLogger } from '@conclave/core';
import { expect, test } from 'vitest';
import { until } from '../../../test/support/wait.js';
import { useRedis } from './redis.fixture.ts';
import { emitThresholdEvents, Thresholds } from './thresholds.ts';

const redis = useRedis();
const HOUR = 3_600_000;
const BUDGET = { kind: 'budget', unit: 'usd', key: 'budget', max: 2_000_000, periodMs: HOUR };

test('each threshold has one event in a period, whichever processes see it', async () => {
  const { store } = await redis.connect();
  const events = [];
  async function observe(expected, ...balances) {
    for (const balance of balances)
      new Thresholds(store, silentLogger).observe(BUDGET, { resetMs: HOUR, ...balance }, [100, 50, 80], () => ({
        tenant: 'acme',
      }));
    await until(`there are ${expected.length} events`, async () => {
      await emitThresholdEvents(store, async (_, { data }) => events.push(data));
      return events.length >= expected.length;
    });
    expect(events.map(({ threshold }) => threshold)).toEqual(expected);
  }
  await observe([50], { remaining: 0, reserved: 2_000_000 }, { remaining: 1_000_000 }, { remaining: 900_000 });
  expect(events[0]).toMatchObject({ tenant: 'acme', unit: 'usd', used: 1, max: 2 });
  await observe([50, 80, 100], { remaining: 900_000 }, { remaining: -5 }, { remaining: 0 });
  await observe([50, 80, 100, 50], { remaining: 900_000, resetMs: 2 * HOUR }, { remaining: 0 });
});
