import { expect, test } from 'vitest';
import { BY_KEY, rule, serve } from '../../harness.fixture.ts';
import { defineFeature } from '../../pipeline/index.ts';

const HOUR = 3_600_000;

test('of requests at the same time, exactly as many pass as the quota allows', async () => {
  const { send, putKey } = await serve({ auth: BY_KEY });
  await putKey('k', { allowance: { quota: { max: 3, periodMs: HOUR } } });
  const all = await Promise.all(Array.from({ length: 10 }, () => send('GET /shop/', { key: 'k' })));
  const remaining = all.filter(({ code }) => !code).map(({ headers }) => headers['x-ratelimit-remaining']);
  expect([remaining.sort(), all.filter(({ code }) => code === 'quota_exceeded').length]).toEqual([['0', '1', '2'], 7]);
});

test("an endpoint's rate replaces the API's", async () => {
  const limits = {
    rate: { max: 1, periodMs: HOUR },
    endpointRates: [rule('/own', { rate: { max: 2, periodMs: HOUR } })],
  };
  const { outcomes } = await serve({ limits });
  const lines = ['/a', '/b', '/own', '/own', '/own'].map((path) => `GET /shop${path}`);
  expect(await outcomes(lines)).toEqual([200, 'api_rate_limited', 200, 200, 'api_rate_limited']);
});

test('a throttled request is tried again, as often as its key says', async () => {
  let tries = 0;
  const counting = defineFeature({ name: 'count', create: () => ({ authorize: () => void tries++ }) });
  const { outcomes, putKey } = await serve({ auth: BY_KEY }, { extra: [counting] });
  await putKey('k', { allowance: { rate: { max: 1, periodMs: HOUR, throttle: { waitMs: 1, retries: 2 } } } });
  expect([await outcomes(['GET /shop/', 'GET /shop/'], { key: 'k' }), tries]).toEqual([[200, 'rate_limited'], 1 + 3]);
});
