import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

test('a record is waived only where both forms of the path match', async () => {
  const { send } = await serve({ features: { do_not_track: [{ path: '/ping/{id}' }] } });
  const isTracked = async (path) => (await send(`GET /shop${path}`)).record.tracked;
  expect(await Promise.all(['/ping/1', '/orders', '/ping/1%2Forders'].map(isTracked))).toEqual([false, true, true]);
});
