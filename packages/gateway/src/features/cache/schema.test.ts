import { expect, test } from 'vitest';
import { z } from 'zod';
import { cacheSchema } from './schema.ts';

test('false is off, and true is the long form with nothing set', () => {
  expect([cacheSchema.parse(false), cacheSchema.parse(true)]).toEqual([undefined, cacheSchema.parse({})]);
  expect(z.toJSONSchema(cacheSchema, { io: 'input' }).description).toMatch(/^Keeps responses/);
});

test.each([
  [{ ttl: '2m', max_ttl: '1m' }, 'longer than max_ttl'],
  [{ ttl: '1m', force_ttl: '1m' }, 'no effect beside force_ttl'],
  [{ ttl: '31d' }, 'longer than 30d'],
  [{ max_ttl: '0s' }, 'nothing be cached'],
  [{ methods: [], ttl: '1m' }, 'no effect with no methods'],
  [{ methods: ['HEAD'] }, 'needs GET'],
  [{ statuses: [206] }, 'cannot be cached'],
  [{ statuses: 'all' }, 'no effect without ttl'],
  [{ collapse: '2m' }, 'from 1ms to 1m'],
  [{ upstream_control: { keep_header: 'a', ttl_header: 'A' } }, 'one header twice'],
  [{ vary: ['*'] }, 'use per_caller'],
  [{ hit_header: 'Content-Length' }, 'a name of your own'],
  [{ tll: '1m' }, 'tll'],
])('%j is an error', (written, message) => {
  expect(JSON.stringify(cacheSchema.safeParse(written).error?.issues)).toContain(message);
});
