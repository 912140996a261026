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
  const broken = [
    ['packages/store/src/upward.ts', "import '@conclave/admin';", 'may not import @conclave/admin'],
    ['packages/admin/src/formats.ts', "import type { TykApi } from '@conclave/tyk';", 'may not import @conclave/tyk'],
    ['packages/gateway/src/value.ts', "import { route } from '@conclave/admin';", 'may not import @conclave/admin'],
    ['packages/store/src/sideways.ts', "import '../../cluster/src/cluster.ts';", 'reaches outside'],
    ['packages/store/src/undeclared.ts', "import 'left-pad';", 'imports left-pad'],
    ['packages/client/src/ours.ts', "import '@conclave/core';", 'may not import @conclave/core'],
    ['packages/client/src/builtin.ts', "import 'node:http';", 'imports node:http, which a browser lacks'],
    ['packages/store/src/environment.ts', 'process.env.HOME;', 'reads the environment'],
    [
      'packages/gateway/src/features/cors/nosy.ts',
      "import {\n  cache,\n} from '../cache/index.ts';",
      'may not import its sibling',
    ],
    ['apps/node/src/cli/nosy.ts', "await import('../server/node.ts');", 'may not import its sibling'],
    ['packages/gateway/src/router/back.ts', "import type { Hooks } from '../pipeline/feature.ts';", ''],
  ];
  for (const [file, source] of broken) writeFileSync(path.join(copy, file), source);

  const { status, stderr } = spawnSync(process.execPath, [path.join(ROOT, 'scripts/check-imports.js'), copy]);
  expect(status).toBe(1);
  for (const [file, , error] of broken) expect(`${stderr}`).toContain(`${file} ${error}`);
  expect(`${stderr}`).toContain('packages/gateway/src/router is in a cycle');
});
