// biome-ignore-all lint/suspicious/noTemplateCurlyInString: variables of our format.
import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

const rewriting = (rewrite, match = '/a/*') => ({ kind: 'api', routes: [{ match, rewrite }] });

test.each([
  ['/v2/users/${path.id}', '/users/{id}', '/users/a%20b?x=1', '/v2/users/a%20b?x=1'],
  ['/new/${path.rest}', '/old/*', '/old/a/b%2Fc/', '/new/a/b%2Fc/'],
  ['/find?q=${path.term}', '/find/{term}', '/find/a&admin=1?q=2&page=3', '/find?q=a%26admin%3D1&page=3'],
  ['/by/${query.name}', '/a', '/a?name=x%2Fy+z', '/by/x%2Fy%20z?name=x%2Fy+z'],
  [{ pattern: '^/a/(\\d+)$', to: '/n/${group.1}' }, '/a/*', '/a/7?x=1', '/n/7?x=1'],
  [{ pattern: '^/a/(\\d+)$', to: '/n/${group.1}' }, '/a/*', '/a/seven', '/a/seven'],
  [{ pattern: 'id=(\\d+)', with_query: true, to: '/n/${group.1}' }, '/a', '/a?id=7&x=1', '/n/7'],
])('%j on the route %s turns %s into %s', async (rewrite, match, sent, expected) => {
  const { send } = await serve(rewriting(rewrite, match));
  expect((await send(`GET /shop${sent}`)).json.url).toBe(expected);
});

test('a variable cannot climb out of the path', async () => {
  const { send } = await serve(rewriting('/by/${query.name}/x'));
  expect((await send('GET /shop/a?name=..')).code).toBe('invalid_path');
});

test('the first case that holds gives the destination, which may use what it matched', async () => {
  const when = [
    { all: [{ body: true, matches: 'beta' }], to: '/beta' },
    { any: [{ header: 'X-Region', matches: '^(\\w+)-' }], to: '/${when.1.x-region.1}' },
  ];
  const { send } = await serve(rewriting({ to: '/b/${path.rest}', when }));
  const urlFor = async (options) => (await send('POST /shop/a/7', options)).json.url;
  const requests = [{ body: 'alpha' }, { body: 'beta' }, { headers: { 'x-region': 'eu-west' } }];
  expect(await Promise.all(requests.map(urlFor))).toEqual(['/b/7', '/beta', '/eu']);
});

test('what a client sent cannot name an API to redirect to', async () => {
  const { send } = await serve([
    rewriting({ to: '${group.1}', pattern: 'next=(.*)', with_query: true }),
    { id: 'bank' },
  ]);
  expect((await send('GET /shop/a/1?next=api://bank/x')).json.url).toBe('/api:/bank/x');
});

test('another API checks the caller for itself, and the request is recorded under the first', async () => {
  const { send, putKey } = await serve([
    rewriting('api://bank/x'),
    { kind: 'api', id: 'bank', auth: 'key', internal: true },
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
  const { send } = await serve(rewriting(url));
  expect(await send('GET /shop/a/1')).toMatchObject({ code, stoppedAt: 'loop' });
});
