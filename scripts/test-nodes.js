// Runs the proxy's suite on other Nodes, which npm fetches: those named, or each major on which internals are used.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';

const root = path.dirname(import.meta.dirname);
const internals = readFileSync(path.join(root, 'packages/proxy/src/internals.ts'), 'utf8');
const listed = JSON.parse(/TESTED_MAJORS.* = (\[.*\]);/.exec(internals)[1]);
const named = process.argv.slice(2);
const suite = ['packages/proxy/', 'test/proxy/', 'test/cluster/worker-faults', 'packages/keys/src/jwt/'];

// Only with the fast HTTP/1 server and client on: they alone use internals, and leave the other requests to `node:http`.
const failed = (named.length > 0 ? named : listed).filter((version) => {
  const line = `node --version && node node_modules/vitest/vitest.mjs run --project quick --project processes ${suite.join(' ')}`;
  const words = ['--yes', `--package=node@${version}`, '--call', line];
  return spawnSync('npx', words, { cwd: root, stdio: 'inherit' }).status !== 0;
});
if (failed.length > 0) {
  console.error(`The proxy's suite failed on Node ${failed.join(', ')}`);
  process.exitCode = 1;
}
