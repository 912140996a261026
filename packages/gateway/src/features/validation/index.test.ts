import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { OperationTable } from '../../openapi/operation-table.ts';
import { validationsIn } from '../../openapi/validation.ts';

test('a request is checked against its own operation, not a less specific one', async () => {
  const parameters = [{ name: 'id', in: 'path', schema: { type: 'integer' } }];
  const document = { openapi: '3.1.0', paths: { '/pets/{id}': { get: { parameters } } } };
  const validation = new OperationTable(false);
  validation.add('GET', '/pets/mine', undefined);
  validation.add('GET', '/pets/{id}', validationsIn(document)('GET', '/pets/{id}'));
  const { outcomes } = await serve({ configs: { validation: { operations: validation } } });
  const lines = ['7', 'rex', 'mine'].map((id) => `GET /shop/pets/${id}`);
  expect(await outcomes(lines)).toEqual([200, 'request_invalid', 200]);
});
