import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

test('a variable holds the request as it arrived, form fields too', async () => {
  const set = ['headers_X_Old', 'request_data_colour'].map((name, at) => [`x-${at}`, [{ source: 'context', name }]]);
  const request_headers = { general: { remove: ['x-old'], set }, endpoints: [] };
  const { send } = await serve({ configs: { variables: { readsForm: true }, request_headers } });
  const headers = { 'x-old': 'kept', 'content-type': 'application/x-www-form-urlencoded' };
  const { json } = await send('POST /shop/', { headers, body: 'colour=dark+red' });
  expect(json).toMatchObject({ headers: { 'x-0': 'kept', 'x-1': 'dark red' }, body: 'colour=dark+red' });
});
