// pnpm chaos [--seed N] [--rounds N] [--only FAULT] [--without-fencing]
import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { picker, runChaos } from './chaos.js';
import { FAULTS } from './faults.js';
import { buildWithoutFencing } from './unfenced.js';

const { values: flags } = parseArgs({
  options: {
    seed: { type: 'string', default: `${randomInt(2 ** 31)}` },
    rounds: { type: 'string', default: '2' },
    only: { type: 'string', multiple: true },
    'without-fencing': { type: 'boolean' },
  },
});
const unknown = flags.only?.find((name) => !(name in FAULTS));
if (unknown) {
  console.error(`There is no fault ${unknown}. There are: ${Object.keys(FAULTS).join(', ')}`);
  process.exit(2);
}
const pick = picker(Number(flags.seed));
const program = flags['without-fencing'] ? buildWithoutFencing() : undefined;

function shuffled(names) {
  const left = [...names];
  return names.map(() => left.splice(left.indexOf(pick(left)), 1)[0]);
}

function printSpending({ admitted, left, overInFlight, budgets, usedUp, checked, thresholds, shortfalls }) {
  console.log(`${admitted} calls of a model admitted, ${left} of them left; ${overInFlight} over max_in_flight`);
  console.log(`${budgets} budgets, ${usedUp} used up, ${checked} checked; ${thresholds} threshold events`);
  const tokens = shortfalls.filter(({ unit }) => unit === 'tokens').map(({ short, bound }) => `${short} (${bound})`);
  console.log(`Tokens missing from each usage report, and its bound: ${tokens.join(', ')}`);
}

console.log(`Seed ${flags.seed}`);
for (const topology of ['single', 'sentinel']) {
  const names = (flags.only ?? Object.keys(FAULTS)).filter((name) => (FAULTS[name].topology ?? topology) === topology);
  const faults = Array.from({ length: Number(flags.rounds) }, () => shuffled(names)).flat();
  if (faults.length === 0) continue;
  console.log(`\nFive nodes on ${topology === 'single' ? 'one Redis' : 'Redis behind Sentinel'}`);
  const { violations, acknowledged, requests, spending } = await runChaos({
    topology,
    faults,
    pick,
    program,
    onFault: (name) => console.log(`  ${name}`),
  });
  console.log(
    `${faults.length} faults, ${acknowledged} acknowledged writes, ${requests} requests, ${violations.length} violations`,
  );
  printSpending(spending);
  for (const violation of violations.slice(0, 30)) console.log(`  ${violation}`);
  if (violations.length > 0) process.exitCode = 1;
}
