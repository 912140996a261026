// `validate` and `plugins new`, which need no node.
import { cpSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { conclave } from '../support/command.js';
import { folderOf, pluginWith, STAMP, write } from './support.js';

const yamlOf = (plugins, more = 'auth: none') =>
  `kind: api\npath: /shop\nupstream: http://shop:3000\n${more}\nplugins:\n${plugins}\n`;
const USING_P = { 'shop.yaml': yamlOf('  - p') };

async function validate(files, cwd = folderOf({})) {
  const { code, stdout } = await conclave('validate .', { cwd: write(cwd, files) });
  return [code, ...stdout.trim().split('\n').slice(0, -1)];
}

test('what `plugins new` writes is valid, and is never written over', async () => {
  const cwd = folderOf({});
  const { stdout } = await conclave('plugins new stamp', { cwd });
  expect(await validate({ 'shop.yaml': yamlOf(/ +- \{.*/.exec(stdout)[0]) }, cwd)).toEqual([0]);
  expect((await conclave('plugins new stamp', { cwd })).stderr).toContain('exists already');
  expect((await conclave('plugins new ../up', { cwd })).stderr).toContain("a plugin's name has");
});

test("a config is checked against the plugin's schema, at its line", async () => {
  const schema = { properties: { n: { type: 'number' } }, required: ['text'], additionalProperties: false };
  const files = {
    'plugins/p.ts': pluginWith('', JSON.stringify({ schema })),
    'shop.yaml': yamlOf('  - name: p\n    config:\n      n: one\n      txet: a'),
  };
  expect(await validate(files)).toEqual([
    1,
    'shop.yaml:7: error: plugins[0].config.text: is required',
    'shop.yaml:8: error: plugins[0].config.n: must be number',
    'shop.yaml:9: error: plugins[0].config.txet: is unknown',
  ]);
});

test('a plugin imports packages, JSON and its neighbours, and may have a schema of Zod', async () => {
  const cwd = folderOf({});
  cpSync(realpathSync(path.join(import.meta.dirname, '../../node_modules/zod')), path.join(cwd, 'node_modules/zod'), {
    recursive: true,
  });
  const files = {
    'plugins/p.ts': `import { z } from 'zod'; import words from './words.json'; import { most } from './shared.js';
      import type { Config } from './types';
      ${pluginWith('', '{ schema: z.object({ word: z.enum(words), n: z.number().max(most) }) }')}`,
    'plugins/words.json': '["yes", "no"]',
    'plugins/shared.ts': 'export const most: number = 3;',
    'plugins/types.ts': 'export interface Config {}',
    'plugins/p.test.ts': "import p from './p.ts';",
    'plugins/tyk-middleware.js': 'var m = new TykJS.TykMiddleware.NewMiddleware({});',
    'tsconfig.json': '{}',
    'shop.yaml': yamlOf('  - { name: p, config: { word: yes, n: 4 } }'),
  };
  expect(await validate(files, cwd)).toEqual([
    1,
    expect.stringMatching(/^shop.yaml:6: error: plugins\[0\].config.n: Too big/),
  ]);
});

test.each([
  ['no default export', STAMP.replace('export default', 'export const p ='), 'must have `export default definePlugin'],
  ['nothing in it', '', 'must have `export default definePlugin'],
  [
    'a package that is not installed',
    `import 'lacking';${STAMP}`,
    'p.ts:1: error: Could not resolve "lacking"; install',
  ],
  ['await at its top', `${STAMP}await 1;`, 'p.ts:14: error: await can be used only in a function'],
  ['an async setup', STAMP.replace('((config', '(async (config'), 'must not be async'],
  ['a misspelt keyword', pluginWith('', "{ schema: { requierd: ['a'] } }"), 'unknown keyword: "requierd"'],
  [
    'too large a bundle',
    `${STAMP}globalThis.big = '${'x'.repeat(3 << 20)}';`,
    /limit is 2048 KiB; most of it is plugins\/p.ts \(307\d KiB/,
  ],
  ['UTF-16', Buffer.from(`\ufeff${STAMP}`, 'utf16le'), 'it is not UTF-8 text'],
  [
    'authenticate on an API without auth plugin',
    pluginWith('authenticate() {}'),
    'shop.yaml:6: error: plugins[0]: has an authenticate hook',
  ],
])('a plugin with %s is an error', async (_, source, message) => {
  expect(await validate({ ...USING_P, 'plugins/p.ts': source })).toEqual([
    1,
    expect[message.test ? 'stringMatching' : 'stringContaining'](message),
  ]);
});

test('an import from an empty file, as an editor leaves one for a moment, is an error', async () => {
  const files = {
    'plugins/p.ts': `import { text } from './lib/text.ts'; console.log(text);${STAMP}`,
    'plugins/lib/text.ts': '',
  };
  expect(await validate(files)).toEqual([
    1,
    expect.stringContaining('p.ts:1: error: Import "text" will always be undefined'),
  ]);
});

test('auth plugin needs a plugin that authenticates', async () => {
  const files = { 'plugins/p.ts': STAMP, 'shop.yaml': yamlOf('  - p', 'auth: plugin') };
  expect(await validate(files)).toEqual([1, expect.stringContaining('has no authenticate hook')]);
});

test('a check that cannot run here is a warning', async () => {
  expect(await validate(USING_P)).toEqual([0, expect.stringContaining('so its config is not checked')]);
  const files = { 'plugins/p.ts': STAMP, 'shop.yaml': yamlOf('  - { name: p, secrets: A }') };
  expect(await validate(files)).toEqual([0, expect.stringMatching(/warning: .*secrets.A\} is not set here/)]);
});
