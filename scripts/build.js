// Installs and builds with nothing but Node and npm, so that every npm script works on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

const root = path.dirname(import.meta.dirname);
const bin = path.join(root, 'node_modules', '.bin');
const { packageManager } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));

function run(program, ...words) {
  const { status, error } = spawnSync(program, words, {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, PATH: `${bin}${path.delimiter}${process.env.PATH}`, TURBO_TELEMETRY_DISABLED: '1' },
  });
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const pnpm = existsSync(path.join(bin, 'pnpm')) ? ['pnpm'] : ['npx', '--yes', packageManager];
run(...pnpm, 'install', '--frozen-lockfile', '--prod=false', '--loglevel=error', '--config.confirmModulesPurge=false');
run('turbo', 'run', 'build', '--output-logs=errors-only');
