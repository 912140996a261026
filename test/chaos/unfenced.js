import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const ROOT = path.resolve(import.meta.dirname, '../..');
const FENCE = /(function fenceOf\(.*\) \{)/;

/** Writes a copy of the build in which a master's commits check nothing of its mastership, and returns its entry. */
export function buildWithoutFencing() {
  const dist = path.join(ROOT, 'apps/node/dist');
  const chunks = readdirSync(dist).map((name) => [name, readFileSync(path.join(dist, name), 'utf8')]);
  if (!chunks.some(([, text]) => FENCE.test(text))) throw new Error('The build has no fenceOf to remove');
  // Under node_modules, so that the copy finds its libraries.
  const copy = path.join(ROOT, 'node_modules/.cache/conclave/unfenced');
  mkdirSync(copy, { recursive: true });
  writeFileSync(path.join(copy, 'package.json'), '{"type": "module"}');
  for (const [name, text] of chunks) writeFileSync(path.join(copy, name), text.replace(FENCE, '$1 return [];'));
  return path.join(copy, 'main.js');
}
