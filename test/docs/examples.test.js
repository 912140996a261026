// Checks every definition in the manual, as the command and as an editor would. Nothing is served.
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Ajv } from 'ajv';
import { expect, onTestFinished, test } from 'vitest';
import { conclave } from '../support/command.js';
import { SECRET } from '../support/node.js';
import { removeDir, scratchDir } from '../support/processes.js';
import { blocksIn, definitionsIn, fileOf, PAGES, read } from './pages.js';

const examples = ['README.md', ...PAGES].flatMap((page) =>
  definitionsIn(page).map((document, at) => ({ name: `${path.basename(page, '.md')}-${at + 1}`, document })),
);

test('`conclave validate` has no error and no warning for any example', async () => {
  const cwd = scratchDir();
  onTestFinished(() => removeDir(cwd));
  mkdirSync(path.join(cwd, 'gateway/plugins'), { recursive: true });
  const write = (name, text) => writeFileSync(path.join(cwd, name), text);
  write(
    'conclave.json',
    JSON.stringify({ secret: SECRET, secrets: { SHOP: 'a-secret', OPENAI: 'a-key', EU: 'another-key' } }),
  );
  const files = [...blocksIn(read('docs/tasks.md'), 'yaml'), ...blocksIn(read('docs/plugins.md'), 'ts')].filter(fileOf);
  for (const block of files) write(fileOf(block), block);
  // The examples share a few ids and paths, which one folder may not.
  const own = ({ name, document }) => ({
    ...document,
    id: name,
    ...(document.path && { path: `/${name}${document.path}` }),
  });
  const referred = [
    { kind: 'api', id: 'shop', internal: true, upstream: 'http://shop:3000' },
    { kind: 'api', id: 'stock', internal: true, upstream: 'http://stock:3000' },
    { kind: 'api', id: 'ai', internal: true, upstream: 'http://llama:3000' },
    { kind: 'plan', id: 'chat' },
    { kind: 'plan', id: 'trial' },
    { kind: 'plan', id: 'pro' },
  ];
  for (const document of [...examples.map(own), ...referred])
    write(`gateway/${document.id}.json`, JSON.stringify(document));

  const { code, stdout, stderr } = await conclave('validate gateway --strict --values prod.yaml', { cwd });
  expect([code, stdout.trim()], stderr).toEqual([0, expect.stringMatching(/^\d+ files, 0 errors, 0 warnings$/)]);
  expect(Number.parseInt(stdout, 10)).toBeGreaterThanOrEqual(examples.length);
  expect(examples.map(({ name }) => name)).toEqual(expect.arrayContaining(['README-1', 'tasks-1', 'upstreams-2']));
});

test('prices are read as the manual writes them, with their trailing zeros', async () => {
  const cwd = scratchDir();
  onTestFinished(() => removeDir(cwd));
  writeFileSync(path.join(cwd, 'conclave.json'), JSON.stringify({ secret: SECRET, secrets: { OPENAI: 'a-key' } }));
  writeFileSync(path.join(cwd, 'ai.yaml'), blocksIn(read('docs/models.md'), 'yaml')[0]);
  expect((await conclave('validate ai.yaml --strict', { cwd })).stdout).toContain('0 errors, 0 warnings');
});

test('the JSON Schema accepts every example', () => {
  const isValid = new Ajv({ strict: false, validateFormats: false }).compile(
    JSON.parse(read('schemas/conclave.schema.json')),
  );
  expect(examples.flatMap(({ name, document }) => (isValid(document) ? [] : name))).toEqual([]);
});
