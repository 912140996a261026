// OpenAPI descriptions that are spread over several files.
import { expect, test } from 'vitest';
import { commandOf } from '../support/command.js';
import { sharedCluster } from '../support/vitest.js';

const cluster = sharedCluster({ store: 'embedded', nodes: 1 });
const node = () => cluster().nodes[0];
const run = (words) => commandOf(node())(words);

const PARTS = {
  'operations/add pet.yaml': `
operationId: add
parameters: [{ $ref: '../main.json#/components/parameters/dry' }]
requestBody: { content: { application/json: { schema: { $ref: '../schemas.yaml#/Pet' } } } }
`,
  'schemas.yaml': `
Pet: { required: [name], properties: { owner: { $ref: '#/Owner' } }, example: { $ref: nowhere.yaml } }
Owner: { properties: { pets: { type: array, items: { $ref: './schemas.yaml#/Pet' } } } }
`,
};

const describing = (post, fields) => ({
  openapi: '3.0.3',
  info: { title: 'Pets', version: '1' },
  paths: { '/pets': { post } },
  components: { parameters: { dry: { name: 'dry', in: 'query', schema: { type: 'boolean' } } } },
  ...fields,
});
const spread = (fields) => describing({ $ref: 'operations/add%20pet.yaml' }, fields);

const extension = (id) => ({
  'x-tyk-api-gateway': {
    info: { id },
    upstream: { url: cluster().upstream.url },
    server: { listenPath: { value: `/${id}/`, strip: true } },
    middleware: { operations: { add: { validateRequest: { enabled: true } } } },
  },
});

function write(folder, main, parts = PARTS) {
  for (const [name, content] of Object.entries({ ...parts, 'main.json': main }))
    node().write(`${folder}/${name}`, content);
}

async function expectValidated(id) {
  const statusOf = async (body, query = '') =>
    (await node().send(`POST /${id}/pets${query}`, { body, headers: { 'content-type': 'application/json' } })).status;
  expect([
    await statusOf({ name: 'a', owner: { pets: [{ name: 'b' }] } }),
    await statusOf({ name: 'a', owner: { pets: [{}] } }),
    await statusOf({ name: 'a' }, '?dry=maybe'),
  ]).toEqual([200, 422, 422]);
}

test('apis add bundles operations, and schemas that refer to one another', async () => {
  write('added', spread());
  const added = await run(`apis add added/main.json --id added --validate --target ${cluster().upstream.url}`);
  expect(added).toMatchObject({ code: 0, stderr: '' });
  await expectValidated('added');
});

test('validate, apply and diff take the other files for parts, and not for definitions', async () => {
  write('apis', spread(extension('applied')));
  expect(await run('validate --strict apis')).toMatchObject({ code: 0 });
  expect(await run('apply --prune apis')).toMatchObject({ code: 0, stderr: '' });
  await expectValidated('applied');
  expect(await run('diff --exit-code apis')).toMatchObject({ code: 0 });
});

test('a Swagger 2.0 description is bundled and converted', async () => {
  const parameters = [
    { name: 'pet', in: 'body', schema: { $ref: 'schemas.yaml#/Pet' } },
    { name: 'dry', in: 'query', type: 'boolean' },
  ];
  write('old', { swagger: '2.0', info: { title: 'Old' }, paths: { '/pets': { post: { parameters } } } });
  expect(await run('validate --strict old/main.json')).toMatchObject({ code: 0 });
  await commandOf(node()).must(`apis add old/main.json --validate --target ${cluster().upstream.url}`);
  await expectValidated('old');
});

test.each([
  ['gone.yaml', /gone.yaml: it does not exist/],
  ['schemas.yaml#/Gone', /has nothing at #\/Gone/],
  ['circle.yaml', /leads in a circle/],
  ['../notes.txt', /is not a relative path/],
  ['http://127.0.0.1:9/pet.yaml', /is a URL/],
  ['#/gone', /is not within this document/],
])('a $ref to %s is rejected', async ($ref, cause) => {
  write('broken', describing({ $ref }), { ...PARTS, 'circle.yaml': '$ref: circle.yaml' });
  const results = await Promise.all([
    run('validate broken/main.json'),
    run('apis add broken/main.json --target a.test'),
  ]);
  for (const { code, stdout, stderr } of results)
    expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(cause)]);
});

test('a node reads no other file, and so rejects such a definition from the admin API and from app_path', async () => {
  const { status, json } = await node().admin('POST /tyk/apis/oas/import?upstreamURL=http://a.test', spread());
  expect([status, json.error]).toEqual([400, expect.stringContaining('is in another file')]);
  const files = { 'apps/main.json': spread(extension('filed')), 'apps/operations/add pet.yaml': 'operationId: add' };
  const other = await cluster().addNode({ files, conf: { app_path: 'apps' } });
  await other.logged(/main.json.*is refused.*is in another file/);
  expect((await other.send('POST /filed/pets')).status).toBe(404);
});
