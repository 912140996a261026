import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { exampleMockOf } from '../../openapi/mock.ts';
import { OperationTable } from '../../openapi/operation-table.ts';

test('a client gets the example that it asks for', async () => {
  const responses = { 201: { content: { 'text/plain': { example: 'made' } } }, 404: {} };
  const operations = new OperationTable(false);
  operations.add('POST', '/pets', exampleMockOf({}, { responses }, {}));
  const { send } = await serve({ configs: { mock: { operations, statusHeader: 'x-status', nameHeader: 'x-name' } } });
  const ask = (status) => send('POST /shop/pets', { headers: { 'x-status': status } });
  const expected = [{ status: 201, body: 'made' }, { status: 404, code: null }, { code: 'example_not_found' }];
  expect(await Promise.all(['', '404', '500'].map(ask))).toMatchObject(expected);
});
