import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { readApi, standardCompat } from '../../../tyk/src/index.ts';
import { RouteMatcher } from './matcher.ts';
import { Router } from './router.ts';

function routeAt(address, strictRoutes = true) {
  const [, domain, listen_path] = /^([^/]*)(.*)$/.exec(address);
  const document = { api_id: 'x', domain, proxy: { listen_path, target_url: 'http://127.0.0.1' } };
  return { address, matcher: new RouteMatcher(readApi(document, { ...standardCompat, strictRoutes })) };
}

function routerOf(routes) {
  const router = new Router();
  for (const route of routes) router.add(route);
  return router;
}

const router = routerOf(
  [
    '/app',
    '/app/admin',
    '/users/me/',
    '/users/{id}/',
    '/orders/v{n:[0-9]+}',
    '/files/{path:.+}/raw',
    '/café/',
    'shop.test/',
    'shop.test:8443/',
    '{tenant}.shop.test/app',
    'eu.shop.test/app',
    '{any:.+}.deep.test/',
  ].map((address) => routeAt(address)),
);

test.each([
  ['x', '/app', '/app'],
  ['x', '/app/x', '/app'],
  ['x', '/apple', undefined],
  ['x', '/app/administrator', '/app'],
  ['x', '/users/me/a', '/users/me/'],
  ['x', '/users/7/a', '/users/{id}/'],
  ['x', '/orders/v2/a', '/orders/v{n:[0-9]+}'],
  ['x', '/orders/v2a', undefined],
  ['x', '/files/a/b/raw', '/files/{path:.+}/raw'],
  ['x', '/caf%C3%A9/menu', '/café/'],
  ['', '/app', '/app'],
  ['SHOP.test.:80', '/app/admin', 'shop.test/'],
  ['shop.test:8443', '/', 'shop.test:8443/'],
  ['us.shop.test:80', '/app', '{tenant}.shop.test/app'],
  ['eu.shop.test', '/app', 'eu.shop.test/app'],
  ['a.b.shop.test', '/app', '/app'],
  ['us.shop.test', '/users/me/', '/users/me/'],
  ['a.b.deep.test', '/', '{any:.+}.deep.test/'],
])('%s %s goes to %s', (host, path, address) => {
  expect(router.find(host, path)?.address).toBe(address);
});

test('of 3,000 APIs only the one that fits is tried', () => {
  const shapes = [(n) => `/api-${n}/`, (n) => `/{tenant}/api-${n}/`, (n) => `{tenant}.site-${n}.test/`];
  const large = routerOf(shapes.flatMap((shape) => Array.from({ length: 1000 }, (_, n) => routeAt(shape(n)))));
  const tried = vi.spyOn(RouteMatcher.prototype, 'lengthIn');
  expect(large.find('x', '/api-500/a').address).toBe('/api-500/');
  expect(large.find('x', '/acme/api-500/a').address).toBe('/{tenant}/api-500/');
  expect(large.find('acme.site-500.test', '/a').address).toBe('{tenant}.site-500.test/');
  expect(tried).toHaveBeenCalledTimes(3);
  tried.mockRestore();
});

test('it chooses as trying every route would, after any additions and removals', () => {
  const pathOf = (...pieces) =>
    fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((list) => `/${list.join('')}`.replace(/\/+/g, '/'));
  const listenPaths = fc.uniqueArray(pathOf('a', 'b', '/', '/', '{x}', '{x:[ab]+}', '{x:.*}', '{x:a/b}'), {
    maxLength: 8,
  });
  const property = fc.property(
    listenPaths,
    fc.nat(3),
    fc.boolean(),
    pathOf('a', 'b', 'ab', '/', '/'),
    (all, gone, strict, path) => {
      const routes = all.map((address) => routeAt(address, strict));
      const changed = routerOf(routes);
      for (const route of routes.splice(0, gone)) changed.remove(route);
      const fitting = routes.filter(({ matcher }) => matcher.lengthIn(path) >= 0);
      const best = fitting.find(({ matcher }) => !fitting.some((other) => other.matcher.beats(matcher)));
      expect(changed.find('x', path)?.address).toBe(best?.address);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
