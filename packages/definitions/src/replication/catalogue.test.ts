import { GENESIS, silentLogger } from '@conclave/core';
import { expect, test } from 'vitest';
import { allFormats, standardCompat } from '../../../tyk/src/index.ts';
import { Catalogue } from './catalogue.ts';

test('a deletion that comes while its API is still being read takes the API away', async () => {
  const catalogue = new Catalogue(allFormats(standardCompat), silentLogger);
  const served = new Map();
  catalogue.on('routes', (changes) => {
    for (const [id, api] of changes) served.set(id, api?.id);
  });
  const apply = (revision, digest, document) =>
    catalogue.apply({ ...GENESIS, revision }, new Map([['api.a', { kind: 'api', id: 'a', digest, document }]]));
  const api = { api_id: 'a', proxy: { listen_path: '/a/', target_url: 'http://a' } };
  await Promise.all([apply(1, 'x', api), apply(2, '', null)]);
  expect([catalogue.position.revision, [...served]]).toEqual([2, [['a', undefined]]]);
});
