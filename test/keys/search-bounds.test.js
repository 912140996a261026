// More keys than one request examines.
import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { sharedCluster } from '../support/vitest.js';
import { addKey, addOwner, addTenant, define, shared } from './support.js';

const MANY = 11_000;
let [node, oldest] = [];

sharedCluster({ nodes: 1 }, async (cluster) => {
  [node] = cluster.nodes;
  for (const id of ['shop', 'rare']) await define(node, 'apis', shared(cluster, id));
  await addTenant(node, { id: 'small', name: 'Small Ltd' });
  await addOwner(node, 'small', { id: 'ann', name: 'Ann Lee' });
  oldest = await addKey(node, 'small', { name: 'Needle', owner: 'ann', apis: ['rare'] });
  const tenant = await addTenant(node);
  for (let start = 0; start < MANY; start += 1000) {
    const hashOf = (at) =>
      createHash('sha256')
        .update(`key ${start + at}`)
        .digest('hex');
    const rows = Array.from({ length: 1000 }, (_, at) => ({ tenant, hash: hashOf(at), apis: ['shop'] }));
    await node.must('POST /tyk/v1/keys/import', { format: 'sha256', rows });
  }
});

async function pagesOf(query, cursor = '') {
  const { items, next_cursor } = await node.must(`GET /tyk/v1/keys?cursor=${cursor}&${query}`);
  return [items.map(({ id }) => id), ...(next_cursor ? await pagesOf(query, next_cursor) : [])];
}

it.each(['owner=ann', 'api=rare', 'search=rare'])('goes on with a cursor where %s needs a scan', async (query) => {
  expect(await pagesOf(query)).toEqual([[], [oldest.id]]);
});

it.each(['needle', 'small ltd', 'ann lee'])('finds %s at once, by an index', async (text) => {
  expect(await pagesOf(`search=${encodeURIComponent(text)}`)).toEqual([[oldest.id]]);
});

it('says that a search for a display did not reach every key', async () => {
  expect(await node.must('GET /tyk/v1/search?search=sk_...abcd')).toEqual({ items: [], partial: true });
});

it('counts every dependent', async () => {
  const { keys, partial } = await node.must('GET /tyk/v1/apis/shop/dependents');
  expect([keys.count, keys.left_with_nothing, keys.items.length, partial]).toEqual([MANY, MANY, 10, false]);
});
