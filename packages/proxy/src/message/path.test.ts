import { posix } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { normalisePath } from './path.ts';

test.each([
  ['/', '/', '/'],
  ['/a/b.c/.d/...', '/a/b.c/.d/...', '/a/b.c/.d/...'],
  ['//a///b//', '/a/b/', '/a/b/'],
  ['/a/./b/../c', '/a/c', '/a/c'],
  ['/a/b/..', '/a/', '/a/'],
  ['/../../a', '/a', '/a'],
  ['/open/%2e%2E/closed', '/closed', '/closed'],
  ['/open/.%2e/closed', '/closed', '/closed'],
  ['/files/a%2F%2Fb', '/files/a%2F%2Fb', '/files/a/b'],
  ['/%61dmin/caf%C3%A9', '/%61dmin/caf%C3%A9', '/admin/café'],
  ['/admin;v=1\\users', '/admin;v=1\\users', '/admin/users'],
  ['/100%2525', '/100%2525', '/100%25'],
])('%s is forwarded as %s and may be read as %s', (sent, path, decodedPath) => {
  expect(normalisePath(sent)).toEqual({ path, decodedPath });
});

test.each([
  '',
  'a',
  '*',
  '/a/..%2fb',
  '/a%2F../b',
  '/a/%2e%2e%5cb',
  '/a\\..\\b',
  '/a/..;x/b',
  '/a;x%2f../b',
  '/%',
  '/%zz',
  '/a%00',
  '/a#b',
  '/a b',
])('%j is refused', (sent) => expect(normalisePath(sent)).toBeUndefined());

const PIECES = [
  '/',
  '/',
  '/',
  '.',
  '..',
  '%2e',
  '%2E',
  '%2f',
  '%2F',
  '%5c',
  '\\',
  ';',
  '%3b',
  'a',
  'B',
  '%41',
  '%25',
  '%20',
];
const paths = (pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => `/${parts.join('')}`);
const check = (arbitrary, holds) => fc.assert(fc.property(arbitrary, holds), { seed: 9110, numRuns: 5000 });

test('a normal path is its own normal form', () => {
  check(paths(PIECES), (sent) => {
    const normal = normalisePath(sent);
    if (normal) expect(normalisePath(normal.path)).toEqual(normal);
  });
});

test('no way of reading a normal path finds a dot segment in it', () => {
  const steps = [decodeURIComponent, (path) => path.replaceAll('\\', '/'), (path) => path.replace(/;[^/]*/g, '')];
  check(fc.tuple(paths(PIECES), fc.shuffledSubarray(steps)), ([sent, reading]) => {
    const read = reading.reduce((path, step) => step(path), normalisePath(sent)?.path ?? '/');
    expect(read.split('/').filter((segment) => segment === '.' || segment === '..')).toEqual([]);
  });
});

test('its segments are those that were sent, byte for byte', () => {
  check(paths(PIECES), (sent) => {
    const kept = normalisePath(sent)?.path.split('/') ?? [];
    expect(sent.split('/')).toEqual(expect.arrayContaining(kept.filter(Boolean)));
  });
});

test('it agrees with a file system on where dot segments lead', () => {
  check(paths(['/', '/', '.', '..', '%2e', 'a', '%41']), (sent) => {
    const merged = sent.replace(/\/+/g, '/');
    const expected = posix.normalize(
      merged.replace(/(?<=\/)(\.|%2e){1,2}(?=\/|$)/g, (dots) => `${decodeURIComponent(dots)}/`),
    );
    expect(normalisePath(sent)?.path).toBe(expected);
  });
});
