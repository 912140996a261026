import { validate } from '@conclave/core';
import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { ipFilter } from './index.ts';

test.each([
  ['10.1.2.3', 200, null],
  ['::ffff:10.1.2.3', 200, null],
  ['10.9.0.1', 403, 'The block list of addresses has 10.9.0.1'],
  ['192.168.0.1', 403, 'The allow list of addresses lacks 192.168.0.1'],
])('%s gets %i', async (from, status, rule) => {
  const { send } = await serve({ features: { ip_filter: { allow: ['10.0.0.0/8'], block: ['10.9.0.0/16'] } } });
  expect(await send('GET /shop/', { from })).toMatchObject({ status, rule });
});

test('what is no address is an error of its field', () => {
  expect(() => validate(ipFilter.schema, { block: ['10.0.0.1', 'nearby'] }, 'invalid_definition')).toThrow('block[1]');
});
