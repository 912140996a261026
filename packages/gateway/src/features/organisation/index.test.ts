import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

const load = (record) => ({ organisations: { load: async () => ({ guards: [], limits: [], ...record }) } });

test("an organisation's quota holds for a keyless API", async () => {
  const { outcomes } = await serve({}, load({ limits: [{ kind: 'quota', key: 'org', max: 1, periodMs: 60_000 }] }));
  expect(await outcomes(['GET /shop/', 'GET /shop/'])).toEqual([200, 'org_quota_exceeded']);
});

test('a disabled organisation is rejected', async () => {
  const { outcomes } = await serve({}, load({ disabled: true }));
  expect(await outcomes(['GET /shop/'])).toEqual(['org_disabled']);
});
