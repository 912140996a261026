import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import os from 'node:os';

export function percentile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * share))];
}

export const median = (values) => percentile(values, 0.5);

/** The CPU time that all of a process's threads have had, in microseconds. */
export function cpuMicros(pid) {
  const nanos = (thread) => Number(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8').split(' ')[0]);
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nanos(thread), 0) / 1000;
}

export function requirePrograms(packageOf) {
  const missing = Object.keys(packageOf).filter((program) => spawnSync('which', [program]).status !== 0);
  if (missing.length === 0) return;
  console.error(
    `The benchmark needs ${missing.join(', ')}. On Debian: apt install ${missing.map((name) => packageOf[name]).join(' ')}`,
  );
  process.exit(2);
}

export function describeMachine(binary = process.execPath) {
  const version = spawnSync(binary, ['--version']).stdout.toString().trim();
  return `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${version}`;
}

/** Prints a figure beside its target, and makes the run fail if it is missed. */
export function report(name, figure, { atLeast, atMost, unit = '', digits = Math.abs(figure) < 1 ? 2 : 3 } = {}) {
  const isMet = !(figure < atLeast || figure > atMost || Number.isNaN(figure));
  const least = `${atLeast === atMost ? 'exactly' : 'at least'} ${atLeast}`;
  const bound = atLeast === undefined ? atMost !== undefined && `at most ${atMost}` : least;
  const text = Math.abs(figure) >= 100 ? figure.toFixed(0) : figure.toPrecision(digits);
  console.log(`  ${name.padEnd(64)}${text}${unit}${bound ? `  (${bound}${unit}: ${isMet ? 'met' : 'MISSED'})` : ''}`);
  if (!isMet) process.exitCode = 1;
}

/** A contender has one core to itself; the load, the upstream and Redis share the other. */
export const [PROXY_CORE, LOAD_CORE] = [0, 1];

/** For a load that this process makes itself. */
export async function onLoadCore(work) {
  const pin = (cores) => execFileSync('taskset', ['-apc', cores, `${process.pid}`]);
  const before = execFileSync('taskset', ['-pc', `${process.pid}`])
    .toString()
    .split(' ')
    .at(-1)
    .trim();
  pin(`${LOAD_CORE}`);
  return work().finally(() => pin(before));
}

/** The median, over the rounds, of how many times as fast as `peer` the contender was. */
export const speedOver = (own, peer) => median(own.map((round, at) => peer[at].own / round.own));

/** The same for a cost: `own` is the contender's CPU time, and `redis` the store's. */
export const costOver = (own, peer, part) => median(own.map((round, at) => round[part] / peer[at][part]));

export function residentMiB(pid) {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

/** Gives a function that says what share of the cores' time a hypervisor has taken since. Above 5%, figures are poor. */
export function watchSteal() {
  const ticks = () => readFileSync('/proc/stat', 'utf8').split('\n')[0].split(/ +/).slice(1, 9).map(Number);
  const before = ticks();
  return () => {
    const spent = ticks().map((count, at) => count - before[at]);
    return spent.at(-1) / spent.reduce((sum, count) => sum + count);
  };
}
