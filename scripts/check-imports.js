// Enforces the layout that docs/architecture.md describes: who may import whom, and who may read the environment.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';

const MAY_IMPORT = {
  'packages/core': [],
  'packages/store': ['core'],
  'packages/cluster': ['core', 'store'],
  'packages/definitions': ['core', 'store'],
  'packages/keys': ['core', 'store', 'definitions'],
  'packages/limits': ['core', 'store'],
  'packages/proxy': ['core'],
  'packages/gateway': ['core', 'store', 'definitions', 'keys', 'limits', 'proxy'],
  'packages/analytics': ['core', 'store'],
  'packages/admin': ['core', 'analytics', 'store', 'cluster', 'definitions', 'keys', 'limits'],
  'packages/tyk': ['core', 'store', 'definitions', 'keys', 'gateway', 'admin'],
  'apps/console': ['admin/views'],
  'apps/node': [
    'core',
    'store',
    'cluster',
    'definitions',
    'keys',
    'limits',
    'proxy',
    'gateway',
    'analytics',
    'admin',
    'tyk',
  ],
};
const READS_ENVIRONMENT = 'apps/node';
/** Its libraries are bundled, so users install none of them. */
const BUNDLED = 'apps/console';
const SPECIFIER = /(?:^(?:import|export|\})[^'\n]*\bfrom |^import |\bimport\()'([^']+)'/gm;

const root = process.argv[2] ?? path.dirname(import.meta.dirname);
const { dependencies, devDependencies = {} } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));

function faultOfImport(folder, file, specifier) {
  if (isBuiltin(specifier)) return undefined;
  if (specifier.startsWith('.')) {
    const target = path.posix.join(path.posix.dirname(file), specifier);
    return target.startsWith(`${folder}/`) ? undefined : `reaches outside its package for ${specifier}`;
  }
  if (specifier.startsWith('@conclave/')) {
    return MAY_IMPORT[folder].includes(specifier.slice('@conclave/'.length))
      ? undefined
      : `may not import ${specifier}`;
  }
  const [name] = specifier.match(/^(@[^/]+\/)?[^/]+/);
  if (folder === BUNDLED && name in devDependencies) return undefined;
  return name in dependencies ? undefined : `imports ${name}, which the root package does not install for users`;
}

function faultsOfFile(folder, file) {
  const text = readFileSync(path.join(root, file), 'utf8');
  const faults = [...text.matchAll(SPECIFIER)].map(([, specifier]) => faultOfImport(folder, file, specifier));
  if (folder !== READS_ENVIRONMENT && text.includes('process.env')) faults.push('reads the environment');
  return faults.filter(Boolean).map((fault) => `${file} ${fault}`);
}

function faultsOfPackage(folder) {
  if (!(folder in MAY_IMPORT)) return [`${folder} has no row in scripts/check-imports.js`];
  return readdirSync(path.join(root, folder, 'src'), { recursive: true })
    .filter((name) => /(?<!\.test|\.fixture)\.tsx?$/.test(name))
    .flatMap((name) => faultsOfFile(folder, `${folder}/src/${name}`));
}

const faults = ['apps', 'packages']
  .flatMap((parent) => readdirSync(path.join(root, parent)).map((name) => `${parent}/${name}`))
  .flatMap(faultsOfPackage);
for (const fault of faults) console.error(fault);
process.exit(faults.length > 0 ? 1 : 0);
