// A conversion that drops a check says so, and one that keeps it behaves as before.
import { expect, test } from 'vitest';
import { serve } from '../../../gateway/src/harness.fixture.ts';
import { standardCompat, tykCompat } from '../compat.ts';
import { converter } from './index.ts';

function convert(compat, extended_paths) {
  const Default = { use_extended_paths: true, extended_paths };
  const proxy = { listen_path: '/shop/', target_url: 'http://shop.test', strip_listen_path: true };
  const version_data = { not_versioned: true, versions: { Default } };
  const { document, notes } = converter(compat).api({ api_id: 'shop', use_keyless: true, proxy, version_data });
  return { document, lost: notes.filter(({ kind }) => kind === 'lost').map(({ message }) => message) };
}

test('a dot in a blocked path still stands for any character', async () => {
  const { document } = convert(standardCompat, { black_list: [{ path: '/admin.users', method: 'GET' }] });
  const { outcomes } = await serve({ ...document, upstream: 'UPSTREAM' });
  expect(await outcomes(['GET /shop/admin/users', 'GET /shop/admin'])).toEqual(['endpoint_forbidden', 200]);
});

test('unanchored paths that one request can both match lose a check, unless the first blocks it', () => {
  const items = [{ path: '/items', method: 'POST', size_limit: 9 }];
  const orders = (edits) => [{ path: '/orders', method: 'POST', ...edits }];
  const lostWith = (paths) => convert(tykCompat, paths).lost;
  const removing = orders({ delete_headers: ['x-admin'] });
  expect(lostWith({ size_limits: items, transform_headers: removing })).toEqual([
    expect.stringMatching(/evades the checks/),
  ]);
  expect(lostWith({ size_limits: items, transform_headers: orders({ add_headers: { a: 'b' } }) })).toEqual([]);
  expect(lostWith({ black_list: items, transform_headers: removing })).toEqual([]);
});
