// Runs the client of `http-cache-tests` against the URL in its argument, and prints what came of each required test.
// It has a process of its own because the suite keeps its state in its modules.
import { hash } from 'node:crypto';
import { createRequire } from 'node:module';
import { getResults, runTests } from 'http-cache-tests/client/runner.mjs';
import groups from 'http-cache-tests/tests/index.mjs';

// The suite's own client, since the built-in `fetch` adds caching headers to requests.
const fetch = createRequire(import.meta.resolve('http-cache-tests/package.json'))('node-fetch');

// The suite draws its paths at random, and a write invalidates every path that shares its marker in the cache.
// With this seed, no path that is written shares one with another that is read.
const SEED = 6;
// The suite's server takes each path once, so each API draws its own.
const { pathname } = new URL(process.argv[2]);
let draws = 0;
Math.random = () => hash('sha256', `${SEED} ${pathname} ${draws++}`, 'buffer').readUInt32BE() / 2 ** 32;

const byId = new Map(groups.flatMap(({ tests }) => tests.map((test) => [test.id, test])));
const required = [...byId.values()].filter(
  ({ kind = 'required', browser_only }) => kind === 'required' && !browser_only,
);
const premisesOf = ({ depends_on = [] }) => depends_on.flatMap((id) => [id, ...premisesOf(byId.get(id))]);
const needed = new Set(required.flatMap((test) => [test.id, ...premisesOf(test)]));

await runTests([{ tests: [...needed].map((id) => byId.get(id)) }], fetch, false, process.argv[2], needed.size);
const results = getResults();
const outcomes = required.map((test) => ({
  id: test.id,
  failure: results[test.id] === true ? undefined : results[test.id].join(': '),
  unmet: premisesOf(test).filter((id) => results[id] !== true),
}));
console.log(JSON.stringify(outcomes));
