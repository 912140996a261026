import { expect, test } from 'vitest';
import { readOwn } from '../harness.fixture.ts';

const targets = ['http://a:3000', 'http://b:3000'];
const byHeader = { targets, sticky: 'header:Authorization' };
const warningsOf = (fields) =>
  (readOwn({ kind: 'api', ...fields }).warnings ?? []).map(({ path, message }) => `${path}: ${message}`);

test.for([
  [{ auth: 'key', upstream: byHeader }, /^upstream.sticky: .*use sticky: key/],
  [{ upstream: byHeader, request_headers: { remove: 'authorization' } }, /^upstream.sticky: .*request_headers removes/],
  [{ upstream: { targets, retry: { timeout: '60s' } } }, /^upstream.retry: .*30s by default/],
  [{ upstream: { targets, retry: { methods: ['PSOT'] } } }, /^upstream.retry.methods: .*did you mean POST/],
  [{ upstream: [targets[0], { url: targets[1], backup: true, weight: 0 }] }, /^upstream.targets\[1\]: is a backup/],
  [{ upstream: { targets, health_check: 'http://a:9000/up' } }, /^upstream.health_check: .*port: 9000/],
  [{ routes: [{ match: '/a', cache: { methods: ['GET', 'DELETE'] } }] }, /^routes\[0\].cache.methods: has DELETE/],
])('%j has one warning', ([fields, expected]) => {
  expect(warningsOf(fields)).toEqual([expect.stringMatching(expected)]);
});

test('a warning that repeats is given once, and takes no room from a later one', () => {
  const methods = Array(32).fill('PSOT');
  const routes = [1, 2, 3, 4].map((at) => ({ match: `/${at}`, upstream: { targets, retry: { methods } } }));
  const paths = warningsOf({ routes: [...routes, { match: '/a', rewrite: '/b/$1' }] }).map(
    (each) => each.split(':')[0],
  );
  expect(paths).toEqual([...routes.map((_, at) => `routes[${at}].upstream.retry.methods`), 'routes[4].rewrite']);
});

test.for([
  { auth: 'key', keep_credentials: true, upstream: byHeader },
  { upstream: byHeader },
  { timeout: '3m', upstream: { targets, retry: { timeout: '60s', methods: ['POST', 'PURGE'] } } },
  { upstream: { targets, health_check: ['http://a:3000/up', { url: 'http://a:9000/up', report_only: true }] } },
  { cache: { methods: ['GET', 'POST'] } },
])('%j has none', (fields) => {
  expect(warningsOf(fields)).toEqual([]);
});
