import { expect, test } from 'vitest';
import { OPEN_TERMS } from '../native/key-shape.ts';
import { GrantCache, MAX_GRANTS } from './cache.ts';

const MIB = 1024 * 1024;
const keyOf = (id, more) => ({ id, terms: OPEN_TERMS, preconditions: [], bytes: 0, ...more });

function filled(count, more) {
  const cache = new GrantCache(() => undefined);
  for (let at = 0; at < count; at++) cache.set(`secret ${at}`, keyOf(`${at}`, more), undefined);
  return { cache, use: (at) => cache.get(`secret ${at}`, 'any') };
}

test('many keys in turn displace no grant, and each is still found', () => {
  const count = 3 * MAX_GRANTS;
  const { use } = filled(count);
  const round = () => Array.from({ length: count }, (_, at) => use(at));
  const [first, second] = [round(), round()];
  expect(second.filter((grant, at) => grant === first[at])).toHaveLength(MAX_GRANTS);
  expect(second.every((grant, at) => grant.id === `${at}` && grant.key === first[at].key)).toBe(true);
});

test('a key that becomes busy keeps its grant from its second use', () => {
  const { use } = filled(3 * MAX_GRANTS);
  const [first, second, third] = [1, 2, 3].map(() => use(MAX_GRANTS));
  expect([first.isTransient, second.isTransient, third === second]).toEqual([true, false, true]);
});

test('forgets a key under every credential, and a tenant with all its keys', () => {
  const { cache, use } = filled(3, { tenant: 'acme' });
  cache.set('another name', keyOf('0'), 'acme');
  cache.set('a stranger', keyOf('9', { tenant: 'other' }), undefined);
  expect(['acme', 'other'].map((org) => cache.get('another name', org)?.id)).toEqual(['0', undefined]);
  cache.forget('0');
  expect([use(0), cache.get('another name', 'acme'), use(1).id]).toEqual([undefined, undefined, '1']);
  cache.forgetTenant('acme');
  expect([use(1), use(2), cache.get('a stranger', '').id]).toEqual([undefined, undefined, '9']);
});

test('holds 96 MiB of records, and keeps one that is in use', () => {
  const { cache, use } = filled(100, { bytes: MIB });
  for (let at = 100; at < 500; at++) {
    use(99);
    cache.set(`secret ${at}`, keyOf(`${at}`, { bytes: MIB }), undefined);
  }
  const kept = Array.from({ length: 500 }, (_, at) => use(at)?.id).filter(Boolean);
  expect(kept).toHaveLength(95);
  expect(kept).toEqual(expect.arrayContaining(['99', '499']));
});
