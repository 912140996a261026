import { expect, test } from 'vitest';
import { rule, serve } from '../../harness.fixture.ts';

test('a record is waived only where both forms of the path match', async () => {
  const { send } = await serve({ configs: { do_not_track: [rule('/ping/{id}')] } });
  const isTracked = async (path) => (await send(`GET /shop${path}`)).record.tracked;
  expect(await Promise.all(['/ping/1', '/orders', '/ping/1%2Forders'].map(isTracked))).toEqual([false, true, true]);
});
