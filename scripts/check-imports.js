// Enforces the layout that docs/architecture.md describes: who may import whom, and who may read the environment.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';

const SHARED = ['core', 'store', 'definitions', 'keys'];
/** `type` allows only the types of a package. */
const MAY_IMPORT = {
  'packages/core': [],
  'packages/plugin': [],
  'packages/client': [],
  'packages/store': ['core'],
  'packages/cluster': ['core', 'store'],
  'packages/definitions': ['core', 'store'],
  'packages/keys': ['core', 'store', 'definitions'],
  'packages/limits': ['core', 'store'],
  'packages/proxy': ['core'],
  'packages/analytics': ['core', 'store'],
  'packages/admin': [...SHARED, 'analytics', 'cluster', 'limits'],
  'packages/gateway': [...SHARED, 'limits', 'proxy', 'plugin/runtime', 'type admin'],
  'packages/tyk': [...SHARED, 'gateway', 'admin'],
  'apps/console': ['admin/views', 'client'],
  'apps/node': [
    ...SHARED,
    'cluster',
    'limits',
    'proxy',
    'gateway',
    'gateway/plugin-check',
    'analytics',
    'admin',
    'client',
    'tyk',
  ],
};
/** Folders whose subfolders may not import one another, each with the subfolders that the others may import. */
const INDEPENDENT = { 'packages/gateway/src/features': [], 'apps/node/src': ['config'] };
const READS_ENVIRONMENT = 'apps/node';
/** Its libraries are bundled, so users install none of them. */
const BUNDLED = 'apps/console';
const RUNS_IN_BROWSERS = ['packages/client', 'apps/console'];
const IMPORT = /(?:^(?:import|export) (type )?[^'";]*?\bfrom |^import |\bimport\()['"]([^'"]+)['"]/gm;

const root = process.argv[2] ?? path.dirname(import.meta.dirname);
const { dependencies, devDependencies = {} } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
/** For each file or folder, the others in the same folder that it imports from, each with one file that does so. */
const graph = new Map();

const isFolder = (name) => !path.extname(name);

/** The two entries of the deepest common folder that hold `file` and `target`. */
function branchesOf(file, target) {
  const [from, to] = [file.split('/'), target.split('/')];
  const depth = from.findIndex((step, at) => step !== to[at]) + 1;
  return [from.slice(0, depth).join('/'), to.slice(0, depth).join('/')];
}

function errorOfRelative(folder, file, specifier) {
  const target = path.posix.join(path.posix.dirname(file), specifier);
  if (!target.startsWith(`${folder}/`)) return `reaches outside its package for ${specifier}`;
  const [from, to] = branchesOf(file, target);
  graph.set(from, (graph.get(from) ?? new Map()).set(to, file));
  const shared = INDEPENDENT[path.posix.dirname(from)];
  const isSibling = shared && isFolder(from) && isFolder(to) && !shared.includes(path.posix.basename(to));
  return isSibling ? `may not import its sibling ${to}` : undefined;
}

function errorOfImport(folder, file, specifier, isType) {
  if (isBuiltin(specifier))
    return RUNS_IN_BROWSERS.includes(folder) ? `imports ${specifier}, which a browser lacks` : undefined;
  if (specifier.startsWith('.')) return errorOfRelative(folder, file, specifier);
  if (specifier.startsWith('@conclave/')) {
    const name = specifier.slice('@conclave/'.length);
    const isAllowed = MAY_IMPORT[folder].some((allowed) => allowed === name || (isType && allowed === `type ${name}`));
    return isAllowed ? undefined : `may not import ${specifier}`;
  }
  const [name] = specifier.match(/^(@[^/]+\/)?[^/]+/);
  if (folder === BUNDLED && name in devDependencies) return undefined;
  return name in dependencies ? undefined : `imports ${name}, which the root package does not install for users`;
}

function errorsOfFile(folder, file) {
  const text = readFileSync(path.join(root, file), 'utf8');
  const errors = [...text.matchAll(IMPORT)].map(([, isType, specifier]) =>
    errorOfImport(folder, file, specifier, isType),
  );
  if (folder !== READS_ENVIRONMENT && text.includes('process.env')) errors.push('reads the environment');
  return errors.filter(Boolean).map((error) => `${file} ${error}`);
}

function errorsOfPackage(folder) {
  if (!(folder in MAY_IMPORT)) return [`${folder} has no row in scripts/check-imports.js`];
  return readdirSync(path.join(root, folder, 'src'), { recursive: true })
    .filter((name) => /(?<!\.test|\.fixture)\.tsx?$/.test(name))
    .flatMap((name) => errorsOfFile(folder, `${folder}/src/${name}`));
}

/** The files whose imports lead from a folder back to it, by the shortest way. */
function cycleThrough(start) {
  const ways = new Map([[start, []]]);
  for (const [node, way] of ways) {
    for (const [next, file] of graph.get(node) ?? []) {
      if (next === start) return [...way, file];
      if (!ways.has(next)) ways.set(next, [...way, file]);
    }
  }
  return undefined;
}

const errors = ['apps', 'packages']
  .flatMap((parent) => readdirSync(path.join(root, parent)).map((name) => `${parent}/${name}`))
  .flatMap(errorsOfPackage);
for (const folder of [...graph.keys()].filter(isFolder)) {
  const cycle = cycleThrough(folder);
  if (cycle) errors.push(`${folder} is in a cycle, through ${cycle.join(' and ')}`);
}
for (const error of errors) console.error(error);
process.exit(errors.length > 0 ? 1 : 0);
