// OAS definitions in the standard style. The compat scenarios cover Tyk's.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { base64, jwt } from '../compat/scenarios/lib/credentials.mjs';
import { merge } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey } from './support.js';

const X = 'x-tyk-api-gateway';
const enabled = true;
const cluster = sharedCluster({ store: 'embedded', nodes: 1 });
const node = () => cluster().nodes[0];

function definition(id, fields, extension) {
  const usual = {
    info: { id, orgId: 'acme' },
    upstream: { url: cluster().upstream.url },
    server: { listenPath: { value: `/${id}/`, strip: true } },
  };
  return { openapi: '3.1.0', info: { title: id, version: '1' }, ...fields, [X]: merge(usual, extension) };
}

async function outcome(line, options) {
  const { status, json } = await node().send(line, options);
  return status === 200 ? 'ok' : `${status} ${json.code}`;
}

test('a definition reads back as it was written, and its snapshot is the pair of files that Tyk reads', async () => {
  const written = definition('kept', { 'x-ours': [1], 'x-conclave': { shared: true } }, { info: { unknown: null } });
  await node().must('POST /tyk/apis/oas', written);
  expect(await node().must('GET /tyk/apis/oas/kept')).toEqual(written);
  const folder = path.join(node().dir, 'conclave-data/snapshots', String(node().port), 'apps');
  await until('both files are there', () => readdirSync(folder).filter((name) => name.startsWith('kept')).length === 2);
  const misspelt = await node().admin('POST /tyk/apis/oas', { ...written, 'x-conclave': { shard: true } });
  expect(misspelt.json.error).toContain('x-conclave');
});

test('an imported description is validated and mocked', async () => {
  const pet = { $ref: '#/components/schemas/Pet' };
  const post = {
    requestBody: { required: true, content: { 'application/json': { schema: pet } } },
    responses: { 201: { content: { 'application/json': { schema: pet } } } },
  };
  const Pet = {
    type: 'object',
    required: ['name'],
    properties: { name: { type: ['string', 'null'], examples: ['Rex'] }, friends: { type: 'array', items: pet } },
  };
  const description = {
    openapi: '3.1.0',
    info: { title: 'Pets' },
    paths: { '/pets': { post } },
    components: { schemas: { Pet } },
  };
  await node().must(
    `POST /tyk/apis/oas/import?listenPath=/zoo/&upstreamURL=${cluster().upstream.url}&validateRequest=true&mockResponse=true`,
    description,
  );
  const send = (body, headers) =>
    node().send('POST /zoo/pets', { body, headers: { 'content-type': 'application/json', ...headers } });
  expect(await send({ name: null })).toMatchObject({ status: 201, json: { name: 'Rex', friends: [] } });
  expect(await send({ name: 'a', friends: [{}] })).toMatchObject({
    status: 422,
    json: { code: 'request_invalid', error: expect.stringContaining('friends.0') },
  });
  expect(await send({ name: 'a' }, { 'x-tyk-accept-example-code': '500' })).toMatchObject({
    status: 404,
    json: { code: 'example_not_found' },
  });
});

test('in the compliant mode either a key or a JWT will do, and a fixed path does not share the rule of a template', async () => {
  const fields = {
    paths: { '/pets/{id}': { get: { operationId: 'one' } }, '/pets/mine': { get: {} } },
    security: [{ key: [] }, { bearer: [] }],
    components: {
      securitySchemes: {
        key: { type: 'apiKey', in: 'query', name: 'k' },
        bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
      },
    },
  };
  const bearer = {
    enabled,
    source: base64('shh'),
    defaultPolicies: ['either'],
    allowedIssuers: ['us'],
    customClaimValidation: { 'user.roles': { type: 'contains', allowedValues: ['vet'] } },
  };
  const authentication = {
    enabled,
    securityProcessingMode: 'compliant',
    securitySchemes: { key: { enabled }, bearer },
  };
  await node().must('POST /tyk/policies', { id: 'either', access_rights: { either: {} } });
  await node().must(
    'POST /tyk/apis/oas',
    definition('either', fields, {
      server: { authentication },
      middleware: { operations: { one: { ignoreAuthentication: { enabled } } } },
    }),
  );
  const claiming = (claims) =>
    outcome('GET /either/pets/mine', {
      headers: { authorization: jwt('HS256', 'shh', { sub: 'a', iss: 'us', user: { roles: ['vet'] }, ...claims }) },
    });
  const key = encodeURIComponent(await addKey(node(), {}, ['either']));
  expect([
    await outcome('GET /either/pets/7'),
    await outcome('GET /either/pets/mine'),
    await outcome(`GET /either/pets/mine?k=${key}`),
    await outcome('GET /either/pets/mine?k=wrong'),
  ]).toEqual(['ok', '401 jwt_missing', 'ok', '401 key_unknown']);
  expect([await claiming({}), await claiming({ iss: 'them' }), await claiming({ user: {} })]).toEqual([
    'ok',
    '401 jwt_wrong_issuer',
    '401 jwt_claim_refused',
  ]);
});

test('a version joins its base and leaves it when it is deleted', async () => {
  await node().must('POST /tyk/apis/oas', definition('base'));
  await node().must(
    'POST /tyk/apis/oas?base_api_id=base&base_api_version_name=v1&new_version_name=v2&set_default=true',
    definition('next'),
  );
  const members = async () =>
    (await node().must('GET /tyk/apis/oas/base/versions')).apis.map(({ id, isDefaultVersion }) => [
      id,
      isDefaultVersion,
    ]);
  expect(await members()).toEqual([
    ['base', false],
    ['next', true],
  ]);
  await node().must('DELETE /tyk/apis/oas/next');
  expect([await members(), await outcome('GET /base/')]).toEqual([[['base', true]], 'ok']);
});
