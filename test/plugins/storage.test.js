// Plugins in a node's own files, its snapshot and a backup, and beside nodes of other releases.
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { commandOf } from '../support/command.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { apiOf, apply, bundled, ENABLED, pluginWith, write } from './support.js';

const MEMBERS = 'tyk.cluster.members';
const SAYING = `import { text } from './lib/text.ts';\n${pluginWith('request: () => new Response(text)')}`;
const filesOf = (cluster, text) => ({
  'apps/shop.json': apiOf(cluster, 'shop', { plugins: ['say'] }),
  'plugins/say.ts': SAYING,
  'plugins/lib/text.ts': `export const text = '${text}';`,
});
const says = (node, text) => until(`it says ${text}`, async () => (await node.send('GET /shop/')).text === text);

test('a node bundles its own folder, and with --watch follows what a plugin imports', async () => {
  const cluster = await ownCluster({ store: 'embedded', conf: ENABLED });
  const node = await cluster.addNode({ files: filesOf(cluster, 'one'), flags: ['--watch'] });
  expect((await node.send('GET /shop/')).text).toBe('one');
  node.write('plugins/lib/text.ts', "export const text = 'two';");
  await says(node, 'two');

  node.write('plugins/lib/text.ts', 'export const text = ;');
  await node.logged(/plugins\/lib\/text.ts:1: Unexpected/);
  node.write('plugins/lib/text.ts', "export const text = 'three'; throw new Error('Oops');");
  await node.logged(/"say" is refused.*Oops/);
  expect((await node.send('GET /shop/')).text).toBe('two');
  node.write('plugins/lib/text.ts', "export const text = 'four';");
  await says(node, 'four');

  rmSync(path.join(node.dir, 'plugins/say.ts'));
  await node.logged(/"say" is refused.*while APIs use it/);
  expect((await node.send('GET /shop/')).text).toBe('four');
  node.write('plugins/renamed.ts', SAYING.replace('./lib/text.ts', './lib/new'));
  await node.logged(/Could not resolve/);
  node.write('plugins/lib/new.ts', "export const text = 'five';");
  const names = async () => (await node.must('GET /tyk/v1/plugins')).items.map(({ id }) => id).join();
  await until('it is loaded', async () => (await names()) === 'renamed,say');
  node.write('apps/shop.json', apiOf(cluster, 'shop', { plugins: ['renamed'] }));
  await says(node, 'five');
  expect(await names()).toBe('renamed');
});

test('a plugin runs from the snapshot while the store is away, and comes back from a backup', async () => {
  const cluster = await ownCluster({ nodes: 1, conf: ENABLED });
  const [node] = cluster.nodes;
  await apply(node, filesOf(cluster, 'kept'));
  await commandOf(node).must('export backup.jsonl');
  await node.stop();
  await cluster.redis.stop();
  await says(node.launch(), 'kept');

  const [fresh] = (await ownCluster({ store: 'embedded', nodes: 1, conf: ENABLED })).nodes;
  await commandOf(fresh).must(['import', path.join(node.dir, 'backup.jsonl')]);
  expect((await fresh.send('GET /shop/')).text).toBe('kept');
});

test('a plugin of a later release is kept, and its APIs get 503', async () => {
  const cluster = await ownCluster({ store: 'embedded', nodes: 1, conf: ENABLED });
  const [node] = cluster.nodes;
  await apply(node, filesOf(cluster, 'now'));
  await commandOf(node).must('export backup.jsonl');
  const backup = readFileSync(path.join(node.dir, 'backup.jsonl'), 'utf8');
  write(node.dir, { 'later.jsonl': backup.replace('"kind":"plugin","format":1', '"kind":"plugin","format":2') });
  await commandOf(node).must('import later.jsonl --partial');
  expect(await node.send('GET /shop/')).toMatchObject({
    status: 503,
    text: expect.stringContaining('upgrade this node'),
  });
  await commandOf(node).must('plugins rollback say');
  expect((await node.send('GET /shop/')).text).toBe('now');
});

test('no plugin is stored while a node of an earlier release is a member', async () => {
  const cluster = await ownCluster({ nodes: 2, conf: ENABLED });
  const [node, other] = cluster.nodes;
  const list = JSON.parse(await cluster.redis.call('get', MEMBERS));
  list.members[1].formats = ['conclave/1'];
  await cluster.redis.call('set', MEMBERS, JSON.stringify(list));
  const { json } = await node.admin('POST /tyk/v1/apply', { plugins: [bundled('a', 'exports.setup = () => ({})')] });
  expect(json).toMatchObject({ code: 'format_not_supported', error: expect.stringContaining(`upgrade ${other.id}`) });
});

test("a node that reads only Tyk's format rejects the requests of an API with plugins, and says why", async () => {
  const cluster = await ownCluster({ nodes: 1, conf: ENABLED });
  await apply(cluster.nodes[0], filesOf(cluster, 'new'));
  const { document } = JSON.parse(await cluster.redis.call('get', 'tyk.definitions.api.shop'));
  const { 'x-conclave-api': _, ...asItIsRead } = document;
  const files = {
    'apps/shop.json': asItIsRead,
    'apps/all.json': cluster.keyless('all', { proxy: { listen_path: '/' } }),
  };
  for (const [at, confName] of ['conclave.json', 'tyk.conf'].entries()) {
    const older = await cluster.addNode({ confName, files, conf: { storage: { database: at + 1 } } });
    for (const line of ['GET /shop', 'POST /shop/a/b'])
      expect(await older.send(line)).toMatchObject({
        status: 503,
        json: { error: expect.stringContaining('too old') },
      });
    expect([(await older.send('PURGE /shop/a')).status, (await older.send('GET /shopping')).status]).toEqual([
      403, 200,
    ]);
  }
  expect(await cluster.nodes[0].must('GET /tyk/v1/apis/shop')).toEqual(filesOf(cluster)['apps/shop.json']);
});
