// `npm test`: fetches what the machine lacks, builds, checks, and runs every tier.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import '../apps/node/bin/check-node.js';
import { PROGRAMS_OF_TIER, providePrograms } from './programs.js';

const root = path.dirname(import.meta.dirname);

function step(title, program, ...words) {
  console.log(`\n== ${title}`);
  const { status, error } = spawnSync(program, words, { cwd: root, stdio: 'inherit' });
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

try {
  if (process.platform !== 'linux') throw new Error('The tests need Linux: they read /proc, and freeze processes.');
  providePrograms(Object.values(PROGRAMS_OF_TIER).flat());
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

step('Libraries, from npm, and the build', process.execPath, 'scripts/build.js');
step('Linter, types and import rules', 'npm', 'run', '--silent', 'check');
step(
  'Tests, which fetch the newest Node and install this package, both through npm',
  process.execPath,
  'node_modules/vitest/vitest.mjs',
  'run',
  ...process.argv.slice(2),
);
