import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

const to = (url, more) => ({
  rewrite: { redirectScheme: 'api', rules: [{ path: '/a/*', pattern: '/a/(.*)', to: { url }, ...more }] },
});
const group = { source: 'group', name: '1' };

test('a trigger that fires gives the destination', async () => {
  const triggers = [{ needs: 'all', conditions: [{ on: 'body', name: 'b', pattern: 'beta' }], to: { url: '/beta' } }];
  const { send } = await serve({ features: to(['/b/', group], { triggers }) });
  const urlFor = async (body) => (await send('POST /shop/a/7', { body })).json.url;
  expect([await urlFor('alpha'), await urlFor('beta')]).toEqual(['/b/7', '/beta']);
});

test('what a client sent cannot name an API to redirect to', async () => {
  const { send } = await serve([{ features: to([group], { pattern: 'next=(.*)' }) }, { id: 'bank' }]);
  expect((await send('GET /shop/a/1?next=api://bank/x')).json.url).toBe('/api:/bank/x');
});

test('another API checks the caller for itself, and the request is recorded under the first', async () => {
  const { send, putKey } = await serve([
    { features: to('api://bank/x') },
    { id: 'bank', auth: BY_KEY, internal: true },
  ]);
  await putKey('k', { apis: ['bank'] });
  expect((await send('GET /shop/a/1')).code).toBe('key_missing');
  const { json, record } = await send('GET /shop/a/1', { key: 'k' });
  expect([json.url, record.apiId, record.keyId]).toEqual(['/x', 'shop', 'k']);
});

test.each([
  ['api://self/a/again', 'loop_too_deep'],
  ['api://nowhere/x', 'loop_target_unknown'],
])('a redirect to %s gives %s', async (url, code) => {
  const { send } = await serve({ features: to(url) });
  expect(await send('GET /shop/a/1')).toMatchObject({ code, stoppedAt: 'loop' });
});
