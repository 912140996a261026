import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { apiOf, ENABLED, write } from '../plugins/support.js';
import { reservePort } from '../support/ports.js';
import { sharedCluster } from '../support/vitest.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const cluster = sharedCluster({ store: 'embedded' });
const copy = () => path.join(cluster().dir, 'conclave');

// A user's shell has neither this checkout's pnpm nor the variables of the npm that runs the tests.
const folders = process.env.PATH.split(path.delimiter).filter((folder) => !folder.startsWith(ROOT));
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|NODE_ENV)/.test(name),
    ),
  ),
  PATH: folders.join(path.delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};
const sh = async (cwd, program, ...words) => (await promisify(execFile)(program, words, { cwd, env })).stdout.trim();

beforeAll(async () => {
  const files = await sh(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\n').filter((each) => existsSync(path.join(ROOT, each))))
    cpSync(path.join(ROOT, file), path.join(copy(), file));
  await sh(copy(), 'git', 'init');
  await sh(copy(), 'git', 'add', '.');
  await sh(copy(), 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'All');
});

const UNIT_TEST = `import { definePlugin, testPlugin } from 'conclave/plugin';
const plugin = definePlugin(() => ({ request: () => new Response(null, { status: 418 }) }));
console.log(String((await testPlugin(plugin).fetch('/')).status));`;

const TYPED = `import { definePlugin } from 'conclave/plugin';
import { z } from 'zod';
const schema = z.object({ text: z.string() });
definePlugin((config) => ({ request: () => new Response(config.text) }), { schema });
// @ts-expect-error
definePlugin((config: { other: number }) => ({}), { schema });`;

const CLIENT = `import { Client } from 'conclave/client';
const client = new Client({ urls: [process.argv[2] ?? ''], token: process.argv[3] });
for await (const { id } of client.list('GET /tyk/v1/apis')) console.log(id.toUpperCase());
// @ts-expect-error
export const wrong = () => client.request('GET /tyk/v1/apis/{id}');`;

const SOURCES = {
  // It packs the build that the tests run. The install from git shows that `prepare` makes one.
  async tarball() {
    for (const dist of ['apps/node/dist', 'apps/console/dist', 'packages/client/dist', 'packages/plugin/dist'])
      cpSync(path.join(ROOT, dist), path.join(copy(), dist), { recursive: true });
    return path.join(copy(), await sh(copy(), 'npm', 'pack', '--silent', '--ignore-scripts'));
  },
  git: async () => `git+file://${copy()}`,
};

test.each(Object.keys(SOURCES))(
  'an install from %s proxies a request, runs a plugin, and has the client',
  { timeout: 400_000 },
  async (source) => {
    const project = path.join(cluster().dir, source);
    mkdirSync(project);
    writeFileSync(path.join(project, 'package.json'), '{}');
    await sh(project, 'npm', 'install', await SOURCES[source]());
    const program = path.join(project, 'node_modules/.bin/conclave');
    await sh(project, program, 'init');

    const made = JSON.parse(readFileSync(path.join(project, 'conclave.json'), 'utf8'));
    const conf = { ...made, listen_port: await reservePort(), control_api_port: await reservePort() };
    const node = await cluster().addNode({
      conf: { ...conf, ...ENABLED, storage: { path: 'store' } },
      launcher: [program],
      env,
    });
    await sh(node.dir, program, 'apis', 'add', '--path', '/shop/', '--target', cluster().upstream.url, '--keyless');
    expect((await node.send('GET /shop/a')).json.url).toBe('/a');

    await sh(project, program, 'plugins', 'new', 'stamp', '--dir', 'gateway');
    write(project, {
      'gateway/stamped.json': apiOf(cluster(), 'stamped', { plugins: ['stamp'] }),
      'unit.mjs': UNIT_TEST,
      'typed.mts': TYPED,
      'client.mts': CLIENT,
      'client.mjs': CLIENT,
    });
    await sh(node.dir, program, 'apply', path.join(project, 'gateway'));
    expect((await node.send('GET /stamped')).json.headers['x-stamp']).toBe('hello');
    expect(await sh(project, process.execPath, 'unit.mjs')).toBe('418');
    const types = ['--typeRoots', path.join(ROOT, 'node_modules/@types'), '--types', 'node', '--module', 'nodenext'];
    const tsc = path.join(ROOT, 'node_modules/.bin/tsc');
    const sources = ['gateway/plugins/stamp.ts', 'typed.mts', 'client.mts'];
    expect(await sh(project, tsc, '--noEmit', '--strict', ...types, ...sources)).toBe('');
    const adminUrl = `http://127.0.0.1:${conf.control_api_port}`;
    expect(await sh(project, process.execPath, 'client.mjs', adminUrl, node.secret)).toBe('SHOP\nSTAMPED');

    for (const file of ['LICENSE', 'schemas/config.schema.json', 'deploy/conclave.service'])
      expect(existsSync(path.join(project, 'node_modules/conclave', file)), file).toBe(true);
    const page = await node.admin('GET /tyk/console/');
    const script = new URL(/<script[^>]* src="([^"]+)"/.exec(page.text)[1], 'http://node/tyk/console/');
    expect((await node.admin(`GET ${script.pathname}`)).headers['content-type']).toContain('javascript');
  },
);
