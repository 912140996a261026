// A user's TypeScript against the built package: the compiler first, and then real nodes.
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { SECRET } from '../support/node.js';
import { ownCluster } from '../support/vitest.js';
import { deadUrl, urlOf } from './support.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const PROGRAM = path.join(import.meta.dirname, 'program');
const run = (program, ...words) => promisify(execFile)(program, words).catch((error) => error);

const ofGenerator = createRequire(createRequire(import.meta.url).resolve('openapi-typescript'));
const COMPILERS = {
  7: [path.join(ROOT, 'node_modules/.bin/tsc')],
  5: [process.execPath, ofGenerator.resolve('typescript/lib/tsc.js'), '--skipLibCheck'],
};

test.each(Object.keys(COMPILERS))('TypeScript %s takes the program, and rejects each mistake', async (version) => {
  const { code = 0, stdout } = await run(...COMPILERS[version], '--project', PROGRAM);
  expect([stdout, code]).toEqual(['', 0]);
});

test('the program applies each format, and its key opens the APIs on another node', async () => {
  const { nodes, upstream, dir } = await ownCluster({ nodes: 2 });
  const outfile = path.join(dir, 'main.mjs');
  // A bundle for browsers fails on any import of Node's.
  const options = { bundle: true, format: 'esm', platform: 'browser', metafile: true };
  const { metafile } = await build({ ...options, entryPoints: [path.join(PROGRAM, 'main.ts')], outfile });
  const libraries = Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/([^/]+)/.exec(file)?.[1] ?? []);
  expect([...new Set(libraries)].sort()).toEqual(['eventsource-parser', 'openapi-fetch']);

  const { stdout, stderr } = await run(
    process.execPath,
    outfile,
    upstream.url,
    SECRET,
    await deadUrl(),
    urlOf(nodes[1]),
  );
  expect(stderr).toBe('');
  const { key, ...results } = JSON.parse(stdout);
  expect(results).toEqual({
    changes: ['api classic', 'api oas', 'api own', 'policy free', 'policy legacy', 'tenant acme'],
    compress: [true, false],
    imported: ['imported'],
    names: ['Old', 'Server'],
    firstEvent: 'NodeJoined',
    hasMetrics: true,
    code: 'key_not_found',
  });
  const send = (line) => nodes[0].send(line, { headers: { authorization: key } });
  expect((await send('GET /own')).json.headers['x-from']).toBe('typed');
  const statuses = await Promise.all(['DELETE /own/users/1', 'GET /classic/', 'GET /oas/'].map(send));
  expect(statuses.map(({ status }) => status)).toEqual([403, 200, 200]);
});
