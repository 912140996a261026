import { expect, test } from 'vitest';
import { locator } from '../../pipeline/locate.ts';

test.each([
  // target, keep its slash, request after the listen path, what the upstream gets
  ['/', false, '/', '/'],
  ['/', false, '/a/', '/a/'],
  ['/', false, '//a//b', '/a//b'],
  ['/v1', false, '/', '/v1'],
  ['/v1', true, '/', '/v1'],
  ['/v1/apps/', false, '/', '/v1/apps'],
  ['/v1/apps/', true, '/', '/v1/apps/'],
  ['/v1/', true, '/a', '/v1/a'],
  ['/v1', false, '/files/a%2F%2Fb', '/v1/files/a%2F%2Fb'],
  ['/v1', false, '/?b=%20+', '/v1?b=%20+'],
  ['/v1?a=1', false, '/x', '/v1/x?a=1'],
  ['/v1?a=1', false, '/x?a=2', '/v1/x?a=1&a=2'],
])('%s (%s) and %s give %s', (target, keep, request, expected) => {
  const [[path, query = ''], [asked, askedQuery = '']] = [target.split('?'), request.split('?')];
  expect(locator({ path, query }, keep)(asked, askedQuery)).toBe(expected);
});
