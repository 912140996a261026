// Documents in our own format under `app_path`.
import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const MEMBERS = 'tyk.cluster.members';
const conf = { app_path: 'apps' };
const open = (id, url, more = '') => `kind: api\nid: ${id}\npath: /${id}\nauth: none\nupstream: ${url}\n${more}`;
const description = (example) => ({
  openapi: '3.0.3',
  info: { title: 'Pets', version: '1' },
  paths: {
    '/pet': { get: { responses: { 200: { description: 'one', content: { 'application/json': { example } } } } } },
  },
});

test('one file gives an API, a plan and a tenant to every node, and a bad file beside it is named by line', async () => {
  const cluster = await ownCluster();
  const { url } = cluster.upstream;
  const files = {
    'apps/shop.yaml': [
      `kind: api\npath: /shop\nupstream: ${url}`,
      'kind: plan\nid: free\napis: [shop]\nquota: 9/day',
      'kind: tenant\nid: acme\nplan: free\n',
    ].join('\n---\n'),
    'apps/wrong.yaml': open('wrong', url, 'timout: 1s\n'),
  };
  const first = await cluster.addNode({ conf, files });
  const others = [await cluster.addNode(), await cluster.addNode()];
  const { key } = await others[0].must('POST /tyk/v1/keys', { tenant: 'acme', name: 'test' });
  expect((await others[1].send('GET /shop/a', using(key))).headers['x-ratelimit-remaining']).toBe('8');
  expect(first.output).toMatch(/wrong.yaml:6.*timout.*did you mean timeout/);
  expect((await first.send('GET /wrong')).status).toBe(404);
});

test('--watch reloads a file, and the description that it names, as they are saved', async () => {
  const cluster = await ownCluster({ nodes: 2 });
  const { url } = cluster.upstream;
  const mocked = open('pets', url, 'openapi: ../specs/pets.json\nmock: { examples: true }\n');
  const files = { 'apps/pets.yaml': mocked, 'specs/pets.json': description({ name: 'Rex' }) };
  const watching = await cluster.addNode({ conf, files, flags: ['--watch'] });
  const [other] = cluster.nodes;
  const named = (name) =>
    until(`the mock is ${name}`, async () => (await other.send('GET /pets/pet')).json.name === name);
  await named('Rex');
  watching.write('specs/pets.json', description({ name: 'Tom' }));
  await named('Tom');
  watching.write('apps/pets.yaml', `${mocked}routes: [\n`);
  await until('the error is logged', () => /pets.yaml: line \d/.test(watching.output));
  expect((await other.send('GET /pets/pet')).json).toEqual({ name: 'Tom' });
  watching.write('apps/new.yaml', open('new', url));
  await other.respondsWith('GET /new', 200);
  rmSync(path.join(watching.dir, 'apps/new.yaml'));
  await other.respondsWith('GET /new', 404);
});

test('nothing in our format is stored while a member cannot read it, and files load once all can', async () => {
  const cluster = await ownCluster({ nodes: 2 });
  const [master, old] = cluster.nodes;
  const { url } = cluster.upstream;
  // A node of the first release differs in what it published when it joined.
  const list = JSON.parse(await cluster.redis.call('get', MEMBERS));
  delete list.members[1].formats;
  await cluster.redis.call('set', MEMBERS, JSON.stringify(list));
  const third = await cluster.addNode({ conf, files: { 'apps/filed.yaml': open('filed', url) } });
  const refusal = { status: 409, json: { code: 'format_not_supported', error: expect.stringContaining(old.id) } };
  expect(await third.admin('POST /tyk/v1/apis', open('sent', url))).toMatchObject(refusal);
  expect(await master.admin('POST /tyk/v1/apply', { policies: [{ kind: 'plan', id: 'free' }] })).toMatchObject(refusal);
  await third.must('POST /tyk/v1/apis', cluster.keyless('classic'));
  expect((await master.must('GET /tyk/v1/apis')).items.map(({ id }) => id)).toEqual(['classic']);
  await old.stop();
  await master.respondsWith('GET /filed', 200);

  const later = JSON.parse(await cluster.redis.call('get', MEMBERS));
  delete later.members[1].formats;
  await cluster.redis.call('set', MEMBERS, JSON.stringify(later));
  expect(await commandOf(master)('doctor')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/fail +definitions .* serves none of them/),
  });
});
