import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

const load = (record) => ({ organisations: { load: async () => ({ preconditions: [], limits: [], ...record }) } });

test("an organisation's quota holds for a keyless API", async () => {
  const { outcomes } = await serve({}, load({ limits: [{ kind: 'quota', key: 'org', max: 1, periodMs: 60_000 }] }));
  expect(await outcomes(['GET /shop/', 'GET /shop/'])).toEqual([200, 'org_quota_exceeded']);
});

test('a disabled organisation is rejected', async () => {
  const { outcomes } = await serve({}, load({ disabled: true }));
  expect(await outcomes(['GET /shop/'])).toEqual(['org_disabled']);
});

test('a change to its record counts at the next request', async () => {
  let record = {};
  const preconditions = [{ key: 'key.org', digest: undefined }];
  const { outcomes, putKey } = await serve(
    {},
    { organisations: { load: async () => ({ preconditions, limits: [], ...record }) } },
  );
  expect(await outcomes(['GET /shop/'])).toEqual([200]);
  await putKey('org');
  record = { disabled: true, preconditions: [{ key: 'key.org', digest: 'changed' }] };
  expect(await outcomes(['GET /shop/'])).toEqual(['org_disabled']);
});
