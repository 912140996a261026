import { expect, test } from 'vitest';
import { serve } from './harness.fixture.ts';

const servedAt = ({ send }, ...paths) =>
  Promise.all(paths.map((path) => send(`GET ${path}`).then(({ code, record }) => code ?? record.apiId)));

const at = (id, path) => ({ id, address: path, listenPath: [path] });

test('two APIs swap their listen paths in one change, and one is then taken away', async () => {
  const rig = await serve([at('a', '/x/'), at('b', '/y/')]);
  rig.gateway.apply(
    new Map([
      ['a', rig.api(at('a', '/y/'))],
      ['b', rig.api(at('b', '/x/'))],
    ]),
  );
  expect(await servedAt(rig, '/x/', '/y/')).toEqual(['b', 'a']);
  rig.gateway.apply(new Map([['a', undefined]]));
  expect(await servedAt(rig, '/x/', '/y/')).toEqual(['b', 'no_route']);
  expect(rig.deps.upstreams.status('a')).toEqual([]);
});

test.each([
  ['a bad pattern', { listenPath: ['/', { pattern: '(' }] }],
  ['a feature that does not exist', { features: { ip_filtre: {} } }],
])('an API with %s is reported and harms no other', async (_, broken) => {
  const rig = await serve(at('a', '/x/'));
  rig.gateway.apply(
    new Map([
      ['a', rig.api({ ...at('a', '/x/'), ...broken })],
      ['b', rig.api(at('b', '/y/'))],
    ]),
  );
  expect(await servedAt(rig, '/x/', '/y/')).toEqual(['no_route', 'b']);
  expect(rig.errors).toMatchObject([{ api: 'a' }]);
});
