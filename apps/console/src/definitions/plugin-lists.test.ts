import { expect, it } from 'vitest';
import { pluginListsIn } from './plugin-lists.ts';

it('finds the plugins of an API, its routes and its versions, by name or in full', () => {
  const routes = [{ plugins: false }, { plugins: [{ name: 'b', config: { plugins: ['none'] } }] }];
  expect(
    pluginListsIn({ kind: 'api', plugins: ['a'], routes, versions: { list: { v1: null, v2: { routes } } } }),
  ).toEqual([
    { path: 'plugins', names: ['a'] },
    { path: 'routes[1].plugins', names: ['b'] },
    { path: 'versions.list.v2.routes[1].plugins', names: ['b'] },
  ]);
});

it("finds none in Tyk's format, or in a draft of the wrong shape", () => {
  expect(pluginListsIn({ api_id: 'a', plugins: ['a'] })).toEqual([]);
  expect(pluginListsIn({ kind: 'api', plugins: [null, 1, {}], routes: 'x', versions: [] })).toEqual([]);
});
