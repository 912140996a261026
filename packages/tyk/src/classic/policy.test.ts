import { isLimiting, PathPattern } from '@conclave/definitions';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { standardCompat, tykCompat } from '../compat.ts';
import { policySchema, readPolicy } from './policy.ts';

const read = (patch = {}) => readPolicy({ id: 'plan', ...patch }, standardCompat);

test('a policy gives everything unless it is partitioned', () => {
  expect(read().gives).toEqual({ access: true, rate: true, quota: true, perApi: false });
  expect(read({ partitions: { quota: true } }).gives).toMatchObject({ access: false, rate: false, quota: true });
  expect(() => read({ partitions: { quota: true, per_api: true } })).toThrow(/partitions: per_api/);
});

test.each([0, -1, null])('a limit of %s is no limit', (value) => {
  const { rate, quota } = read({ rate: value, per: 1, quota_max: value }).allowance;
  expect([rate, quota, read({ rate: 1, per: value }).allowance.rate].some(isLimiting)).toBe(false);
});

test('restrictions that are not enforced are rejected, and their off values load', () => {
  const off = { throttle_interval: -1, throttle_retry_limit: -1, max_query_depth: -1, smoothing: null };
  const right = { limit: off, allowed_urls: null, mcp_access_rights: { tools: { allowed: null } } };
  expect(read({ ...off, access_rights: { shop: right } }).rights.get('shop').allowance).toBeUndefined();
  expect(() => read({ max_query_depth: 3, access_rights: { shop: { Allowed_Types: [{}] } } })).toThrow(
    /max_query_depth, access_rights.shop.Allowed_Types$/,
  );
});

test('a path that is no regular expression is rejected', () => {
  const access_rights = { shop: { allowed_urls: [{ url: 'a)(b', methods: ['GET'] }] } };
  expect(() => read({ access_rights })).toThrow(/access_rights.shop.allowed_urls\[0\].url: /);
});

test.each([
  ['/items', '/items/7', true, false],
  ['/items', '/old/items', true, false],
  ['/items/{id}', '/items/7', true, true],
  ['/items/{id}', '/items/7/parts', true, false],
  ['/items/{id:[0-9]{2}}', '/items/x7', false, false],
  ['/items/[0-9]{2}', '/items/42', true, true],
  ['/a/*/c', '/a/b/c', true, true],
  ['/a/*', '/a/b/c', true, true],
  ['^/a/*$', '/a/b/c', true, true],
  ['/a|/b', '/a/secret', true, false],
])('%s on %s: %s loosely, %s anchored', (pattern, path, loose, anchored) => {
  expect(new PathPattern(pattern, tykCompat).matches(path)).toBe(loose);
  expect(new PathPattern(pattern, standardCompat).matches(path)).toBe(anchored);
});

test('the schema describes the document as it is written', () => {
  expect(z.toJSONSchema(policySchema, { io: 'input' })).toMatchObject({ required: ['id'] });
});
