// Installs and builds with nothing but Node and npm, so that every npm script works on a fresh clone. As `prepare` it
// also runs for `npm pack` and for an install from git.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import '../apps/node/bin/check-node.js';

const root = path.dirname(import.meta.dirname);
const bin = path.join(root, 'node_modules', '.bin');
const { packageManager } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
// npm hands on the flags of the install that it is making, which are not meant for this one.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_config_(global|location|prefix|force|dry_run|omit|production)$/i.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  PATH: `${bin}${path.delimiter}${process.env.PATH}`,
  TURBO_TELEMETRY_DISABLED: '1',
};

function run(program, ...words) {
  // Scripts read the name of the tarball from the standard output of `npm pack`.
  const output = process.env.npm_lifecycle_event === 'prepare' ? process.stderr : 'inherit';
  const options = { cwd: root, stdio: ['inherit', output, 'inherit'], env };
  // On Windows these programs are `.cmd` files, which only a shell runs. No word here needs quoting.
  const { status, error } =
    process.platform === 'win32'
      ? spawnSync([program, ...words].join(' '), { ...options, shell: true })
      : spawnSync(program, words, options);
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const pnpm = existsSync(path.join(bin, 'pnpm')) ? ['pnpm'] : ['npx', '--yes', packageManager];
// Without --ignore-scripts, pnpm would run this script again.
const flags = ['--frozen-lockfile', '--ignore-scripts', '--prod=false', '--loglevel=error'];
run(...pnpm, 'install', ...flags, '--config.confirmModulesPurge=false');
if (!process.argv.includes('--install-only')) run('turbo', 'run', 'build', '--output-logs=errors-only');
