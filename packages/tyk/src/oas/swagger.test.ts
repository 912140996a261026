import { atOnce, withValue } from '@conclave/core';
import { rejectUnresolved } from '@conclave/gateway';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { importOpenApi, standardCompat } from '../index.ts';
import { faultOf, OPTIONS, posting, requestTo } from './oas.fixture.ts';
import { readOasApi } from './read/api.ts';

const pet = { $ref: '#/definitions/Pet' };
const ids = { type: 'array', items: { type: 'integer' } };
const swagger = {
  swagger: '2.0',
  info: { title: 'Pets' },
  host: 'pets.test',
  basePath: '/v2',
  schemes: ['http', 'https'],
  securityDefinitions: { password: { type: 'basic' } },
  security: [{ password: [] }],
  parameters: { id: { name: 'id', in: 'path', required: true, type: 'integer' } },
  responses: { one: { description: 'A pet', schema: pet, examples: { 'application/json': { name: 'Rex' } } } },
  definitions: { Pet: { required: ['name'], properties: { name: { type: 'string', 'x-nullable': true }, mate: pet } } },
  paths: {
    '/pets/{id}': {
      parameters: [{ $ref: '#/parameters/id' }],
      post: {
        parameters: [
          { name: 'pet', in: 'body', schema: pet },
          { name: 'csv', in: 'query', ...ids },
          { name: 'multi', in: 'query', ...ids, collectionFormat: 'multi' },
          { name: 'tsv', in: 'query', ...ids, collectionFormat: 'tsv' },
          { name: 'x-pipes', in: 'header', ...ids, collectionFormat: 'pipes' },
        ],
        responses: { 200: { $ref: '#/responses/one' } },
      },
      put: {
        consumes: ['application/x-www-form-urlencoded'],
        parameters: [
          { name: 'ids', in: 'formData', required: true, ...ids },
          { name: 'photo', in: 'formData', type: 'file' },
        ],
      },
    },
  },
};
const form = (body) => ({ method: 'PUT', ...posting(body, 'application/x-www-form-urlencoded') });

test.each([
  [{ query: 'csv=1,2&multi=1&multi=2&tsv=1%092', headers: { 'x-pipes': '1|2' } }, undefined],
  [posting('{"name":null}'), undefined],
  [form('ids=1,2'), undefined],
  [{ path: '/pets/x' }, /"id" in path/],
  [{ query: 'multi=1,2' }, /"multi"/],
  [posting('{"name":"a","mate":{}}'), /mate: .*name/],
  [form('photo=a'), /ids/],
])('Swagger 2.0 validates %j', async (sent, expected) => {
  expect(await faultOf(importOpenApi(swagger, OPTIONS), sent)).toEqual(expected && expect.stringMatching(expected));
});

test('its host, security and examples carry over', () => {
  const document = importOpenApi(swagger, { apiID: 'pets', authentication: true, mockResponse: true });
  atOnce(rejectUnresolved(document));
  const { auth, features } = readOasApi(document, standardCompat);
  expect(document['x-tyk-api-gateway'].upstream.url).toBe('https://pets.test/v2');
  expect(auth.requirements).toEqual([{ methods: ['basic'], identity: 'basic' }]);
  expect(features.mock.operations.match(requestTo('POST', '/pets/1')).value({}).body).toBe('{"name":"Rex"}');
});

test('any value in any place of it is read or rejected with a known cause', () => {
  const post = ['paths', '/pets/{id}', 'post'];
  const places = [...Object.keys(swagger).map((name) => [name]), post, [...post, 'parameters'], ['responses', 'one']];
  const property = fc.property(fc.constantFrom(...places), fc.jsonValue(), (place, value) => {
    try {
      readOasApi(importOpenApi(withValue(swagger, place, value), OPTIONS), standardCompat);
    } catch (error) {
      expect(error.code).toMatch(/^(invalid|unsupported)_definition$/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
