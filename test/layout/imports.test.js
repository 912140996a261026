import { spawnSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../support/processes.js';

const ROOT = path.resolve(import.meta.dirname, '../..');

test('the import rules catch each way of breaking the layout', () => {
  const copy = scratchDir();
  onTestFinished(() => removeDir(copy));
  const filter = (file) => !/node_modules|dist/.test(path.relative(ROOT, file));
  for (const name of ['package.json', 'packages', 'apps'])
    cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true, filter });
  const faults = {
    upward: "import '@conclave/admin';",
    sideways: "import '../../cluster/src/cluster.ts';",
    undeclared: "import 'left-pad';",
    environment: 'process.env.HOME;',
  };
  for (const [name, source] of Object.entries(faults))
    writeFileSync(path.join(copy, `packages/store/src/${name}.ts`), source);

  const { status, stderr } = spawnSync(process.execPath, [path.join(ROOT, 'scripts/check-imports.js'), copy]);
  expect(status).toBe(1);
  expect(`${stderr}`.match(/\w+(?=\.ts\b.*$)/gm)).toEqual(expect.arrayContaining(Object.keys(faults)));
});
