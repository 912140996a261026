// The programs that the tests start, and how to get those that a machine lacks. It needs nothing but Node.
import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';

/** For what the tests fetch or build once, outside the checkout. */
export const CACHE = path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), '.cache'), 'conclave');

/** Programs that Debian lacks, or has only in an old version. Each gets a folder of its own in the cache. */
const FROM_CONDA = {
  mongod: { title: 'MongoDB', least: '6', spec: 'mongodb=8.0' },
  helm: { title: 'Helm', least: '3', spec: 'kubernetes-helm=4' },
  'docker-compose': { title: 'Docker Compose', least: '2', spec: 'docker-compose=5' },
};
const prefixOf = ({ spec }) => path.join(CACHE, spec.replace('=', '-'));

/** Debian puts haproxy in /usr/sbin, which is on root's PATH only. */
const OTHER_FOLDERS = ['/usr/sbin', ...Object.values(FROM_CONDA).map((each) => path.join(prefixOf(each), 'bin'))];
const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

const DEBIAN_PACKAGE_OF = {
  'redis-server': 'redis-server',
  'redis-cli': 'redis-tools',
  curl: 'curl',
  openssl: 'openssl',
  promtool: 'prometheus',
  git: 'git',
  haproxy: 'haproxy',
  'systemd-analyze': 'systemd',
  chromium: 'chromium',
  pebble: 'pebble',
};

const QUICK = ['redis-server', 'curl', 'openssl'];
export const PROGRAMS_OF_TIER = {
  quick: QUICK,
  processes: [...QUICK, 'redis-cli', 'promtool'],
  heavy: [...QUICK, 'git', 'haproxy', 'systemd-analyze', 'chromium', 'pebble', 'mongod', 'helm', 'docker-compose'],
};

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The full path of a program, if the machine has it. */
export function findProgram(name) {
  if (name === 'chromium' && process.env.CHROMIUM) return process.env.CHROMIUM;
  const names = name === 'chromium' ? BROWSERS : [name];
  const folders = [...process.env.PATH.split(path.delimiter), ...OTHER_FOLDERS];
  return folders.flatMap((folder) => names.map((each) => path.join(folder, each))).find(isExecutable);
}

const run = ([program, ...words]) => spawnSync(program, words, { stdio: 'inherit' }).status === 0;

function installFromDebian(packages) {
  const asRoot = process.getuid() === 0 ? [] : ['sudo'];
  const apt = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  // One unreachable source fails the update, and may not be the source of these packages.
  run([...apt, 'update']);
  run([...apt, 'install', '--yes', '--no-install-recommends', ...packages]);
}

function installFromConda(program) {
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  run(['micromamba', 'create', '--quiet', '--yes', '--prefix', prefixOf(program), ...channel, program.spec]);
}

function remedyFor(name) {
  const { title, least } = FROM_CONDA[name] ?? {};
  if (title) return `${name}: put ${title} ${least} or later on PATH, or micromamba, which can fetch it`;
  return `${name}: install the package ${DEBIAN_PACKAGE_OF[name]}, as Debian names it`;
}

/** Says which of the programs are missing, and fetches those. Throws with the remedy for each that it cannot get. */
export function providePrograms(names) {
  const missing = () => [...new Set(names)].filter((name) => !findProgram(name));
  const lacking = missing();
  if (lacking.length === 0) return;
  const packages = findProgram('apt-get') ? lacking.flatMap((name) => DEBIAN_PACKAGE_OF[name] ?? []) : [];
  const fromConda = findProgram('micromamba') ? lacking.flatMap((name) => FROM_CONDA[name] ?? []) : [];

  console.log(`The tests need programs that this machine lacks: ${lacking.join(', ')}.`);
  if (packages.length > 0) console.log(`  apt-get will install, as root: ${packages.join(' ')}`);
  for (const program of fromConda)
    console.log(`  micromamba will install ${program.title} from conda-forge, into ${prefixOf(program)}`);
  if (packages.length > 0) installFromDebian(packages);
  for (const program of fromConda) installFromConda(program);

  const remedies = missing().map(remedyFor);
  if (remedies.length > 0) throw new Error(['These programs could not be fetched:', ...remedies].join('\n  '));
}
