import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const ROOT = path.resolve(import.meta.dirname, '../..');
const FENCE = /(function fenceOf\(.*\) \{)/;

/** Writes a copy of the build in which a master's commits check nothing of its mastership, and returns its path. */
export function buildWithoutFencing() {
  const bundle = readFileSync(path.join(ROOT, 'apps/node/dist/main.js'), 'utf8');
  if (!FENCE.test(bundle)) throw new Error('The build has no fenceOf to remove');
  // Under node_modules, so that the copy finds its libraries.
  const file = path.join(ROOT, 'node_modules/.cache/conclave/unfenced.mjs');
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, bundle.replace(FENCE, '$1 return [];'));
  return file;
}
