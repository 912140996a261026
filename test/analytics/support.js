import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** The whole lines of each file in a sink's folder, by the file's name. */
export function linesByFile(dir) {
  const names = existsSync(dir) ? readdirSync(dir).sort() : [];
  return Object.fromEntries(
    names.map((name) => [name, readFileSync(path.join(dir, name), 'utf8').split('\n').slice(0, -1)]),
  );
}

export const recordsIn = (dir) =>
  Object.values(linesByFile(dir))
    .flat()
    .map((line) => JSON.parse(line));

/** A node's samples, by name and labels as they are written. */
export async function metricsOf(node) {
  const lines = (await node.admin('GET /tyk/metrics')).text.split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => line.split(/ (?=\S+$)/)).map(([name, value]) => [name, Number(value)]));
}

export const jsonOf = async (incoming) => JSON.parse(Buffer.concat(await incoming.toArray()));
