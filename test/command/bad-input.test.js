import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CONCLAVE } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { Process } from '../support/processes.js';
import { sharedCluster } from '../support/vitest.js';

const cluster = sharedCluster();
const STACK_TRACE = /^\s+at .*:\d+/m;

async function conclave(...words) {
  const run = new Process(process.execPath, [CONCLAVE, ...words], { cwd: cluster().dir });
  return { code: await run.exited, output: run.output };
}

test.each([
  ['no secret', () => ({ secret: undefined }), /conclave\.json: secret: is required.*conclave init/],
  ['a wrong type', () => ({ listen_address: 7 }), /conclave\.json: listen_address: expected string/],
  ['a lease shorter than two beats', () => ({ cluster: { ttl_ms: 1000 } }), /cluster\.ttl_ms: must be at least twice/],
  ['a setting that is unsafe to ignore', () => ({ use_db_app_configs: true }), /use_db_app_configs: .* not supported/],
  ['a port in use', () => ({ listen_port: cluster().upstream.port }), /127\.0\.0\.1:\d+.*in use/],
  ['a control port in use', () => ({ control_api_port: cluster().upstream.port }), /127\.0\.0\.1:\d+.*in use/],
  ['a database that Redis lacks', () => ({ storage: { database: 99 } }), /Redis at .*DB index is out of range/],
  [
    'a file in place of the store',
    () => ({ storage: { type: 'embedded', path: 'conclave.json' } }),
    /embedded store in .*conclave\.json/,
  ],
  ['a damaged store', () => ({ storage: { type: 'embedded', path: 'damaged' } }), /data\.mdb is not an LMDB file/],
])('a start with %s names the cause and changes nothing', async (_name, conf, cause) => {
  const files = { 'apps/a.json': cluster().keyless('a'), 'damaged/data.mdb': 'x'.repeat(9000) };
  const node = (await cluster().makeNode({ conf: conf(), files })).launch();
  expect(await node.process.exited).toBe(1);
  expect(node.output).toMatch(cause);
  expect(node.output).not.toMatch(STACK_TRACE);
  expect(await cluster().redis.call('dbsize')).toBe(0);
});

test('a node without Redis says where it looked, is alive but not ready, proxies nothing, and stops cleanly', async () => {
  const port = await reservePort();
  const node = (
    await cluster().makeNode({ conf: { storage: { port } }, files: { 'apps/a.json': cluster().api('a') } })
  ).launch();
  await node.logged(new RegExp(`Redis at 127.0.0.1:${port}: connect ECONNREFUSED`));
  const statuses = await Promise.all(
    ['/hello', '/ready', '/a/'].map(async (route) => (await node.send(`GET ${route}`)).status),
  );
  expect(statuses).toEqual([200, 503, 503]);
  expect(await node.stop()).toBe(0);
  expect(node.output).not.toMatch(STACK_TRACE);
});

test('a missing config and an unknown flag are named', async () => {
  expect(await conclave('start', '--conf', 'nothing.json')).toEqual({
    code: 1,
    output: 'conclave: Cannot read: nothing.json: it does not exist\n',
  });
  expect(await conclave('start', '--config', 'x')).toMatchObject({
    code: 1,
    output: expect.stringContaining("unknown option '--config'"),
  });
  expect(await conclave('start', '--help')).toMatchObject({
    code: 0,
    output: expect.stringContaining('--conf <file>'),
  });
});

test('init writes a private config with a new secret, and overwrites none', async () => {
  const file = path.join(cluster().dir, 'made.json');
  expect((await conclave('init', '--conf', file, '--redis', 'rediss://me:p%40ss@db.invalid:6380/2')).code).toBe(0);
  const written = readFileSync(file, 'utf8');
  expect(JSON.parse(written)).toMatchObject({
    secret: expect.stringMatching(/^[0-9a-f]{48}$/),
    storage: {
      type: 'redis',
      host: 'db.invalid',
      port: 6380,
      database: 2,
      username: 'me',
      password: 'p@ss',
      use_ssl: true,
    },
  });
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(
    (await conclave('validate', '--strict', '--conf', file, path.join(cluster().dir, 'apps/example.yaml'))).code,
  ).toBe(0);
  expect(await conclave('init', '--conf', file)).toMatchObject({
    code: 1,
    output: expect.stringContaining('exists already'),
  });
  expect(readFileSync(file, 'utf8')).toBe(written);
});
