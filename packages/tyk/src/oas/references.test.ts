import { atOnce, withValue } from '@conclave/core';
import { rejectUnresolved } from '@conclave/gateway';
import { expect, test } from 'vitest';
import { standardCompat } from '../index.ts';
import { faultOf, imported, to } from './oas.fixture.ts';
import { readOasApi } from './read/api.ts';

const elsewhere = { $ref: './other.yaml' };
const check = (document) => () => atOnce(rejectUnresolved(document));

test.each([
  [elsewhere, /post: \$ref: .\/other.yaml is in another file/],
  [{ responses: { default: elsewhere } }, /responses.default: /],
  [{ responses: { 200: { headers: { 'x-rate': elsewhere } } } }, /headers.x-rate: /],
  [{ responses: { 200: { content: { 'a/b': { schema: { properties: { example: to('Gone') } } } } } } }, /Gone/],
  [{ responses: { 200: { $ref: 'https://user:secret@example.test/a.yaml' } } }, /\$ref: is a URL, which/],
])('a new definition is refused for %j, and a stored one loads with a warning', (operation, cause) => {
  const document = imported(operation);
  expect(check(document)).toThrow(cause);
  expect(readOasApi(document, standardCompat).warnings).toEqual([
    { path: expect.stringMatching(/^paths/), message: expect.stringMatching(/^is not read/) },
  ]);
});

test('a $ref in an example, a default or an extension is only data', () => {
  const schema = { default: elsewhere, enum: [elsewhere], examples: [elsewhere], properties: { $ref: {} } };
  const media = { schema, example: elsewhere, examples: { one: { value: elsewhere } } };
  expect(check(imported({ 'x-samples': elsewhere, requestBody: { content: { 'a/b': media } } }))).not.toThrow();
});

test('an operation that is a $ref within the document is validated, also under the id that it had before', async () => {
  const shared = { operationId: 'add', parameters: [{ name: 'id', in: 'path', schema: { type: 'integer' } }] };
  const document = imported({ operationId: undefined, $ref: '#/x-shared' }, { 'x-shared': shared });
  expect(await faultOf(document, { path: '/pets/x' })).toMatch(/must be integer/);
  const rules = { 'pets/{id}POST': { validateRequest: { enabled: true } } };
  const stored = withValue(document, ['x-tyk-api-gateway', 'middleware', 'operations'], rules);
  expect(await faultOf(stored, { path: '/pets/x' })).toMatch(/must be integer/);
});
