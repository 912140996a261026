import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ConclaveError, type JsonObject, messageOf } from '@conclave/core';
import { type Converted, converter, standardCompat } from '@conclave/tyk';
import { type Config, configOf, loadConfig } from '../../config/load.ts';
import { compatOf } from '../../config/traffic.ts';
import { usualFile } from '../../config/usual-file.ts';
import { Failure } from '../failure.ts';
import { type Found, gather } from '../files/gather.ts';
import { describeProblem, type Problem, problemAt, problemsIn } from '../files/problems.ts';
import { toYaml } from '../files/yaml.ts';
import { count, note, sayJson } from '../output.ts';

interface ConvertOptions {
  readonly conf?: string;
  readonly out?: string;
  readonly json?: boolean;
}

const MAX_NAMED = 5;

/** The config decides what a definition of Tyk's means. */
async function configFor(found: readonly Found[], { conf }: ConvertOptions): Promise<Config | undefined> {
  const given = found.find(({ kind }) => kind === 'config');
  const file = conf ?? (given ? undefined : usualFile());
  const config = file
    ? await loadConfig(file, process.env)
    : given && configOf(given.source.file, given.document, process.env);
  if (config) note(`Reading the definitions as a node with ${config.source.file} does.`);
  else note('Reading the definitions with the default settings. If they ran under a tyk.conf, give it with --conf.');
  return config;
}

const textOf = (document: JsonObject, { notes }: Converted): string =>
  toYaml(
    document,
    notes.flatMap(({ kind, message }) => (kind === 'lost' ? `Not carried over: ${message}` : [])),
  );

/** A description goes in a file of its own. No file is replaced. */
async function save(folder: string, converted: Converted): Promise<void> {
  const { kind, id, openapi } = converted.document;
  const write = (name: string, text: string): Promise<void> =>
    writeFile(join(folder, name), text, { flag: 'wx', mode: 0o600 }).catch((error: NodeJS.ErrnoException) => {
      throw new Failure(
        `Cannot write ${join(folder, name)}: ${error.code === 'EEXIST' ? 'it exists already' : messageOf(error)}`,
      );
    });
  if (openapi) await write(`${id}.openapi.yaml`, toYaml(openapi));
  const document = openapi ? { ...converted.document, openapi: `./${id}.openapi.yaml` } : converted.document;
  await write(`${id}${kind === 'plan' ? '.plan' : ''}.yaml`, textOf(document, converted));
}

/** Most definitions differ in the same few ways, so each is said once. `--json` has them all. */
function describeDifference(message: string, ids: readonly string[]): string {
  const others = ids.length > MAX_NAMED ? ` and ${ids.length - MAX_NAMED} more` : '';
  return `${ids.slice(0, MAX_NAMED).join(', ')}${others}: differs: ${message}`;
}

export async function convert(paths: readonly string[], options: ConvertOptions): Promise<void> {
  const { found, problems, skipped } = await gather(paths);
  const config = await configFor(found, options);
  const rewrite = converter(config ? compatOf(config) : standardCompat);
  const results: Converted[] = [];
  const differing = new Map<string, string[]>();
  const all: Problem[] = [...problems, ...skipped];
  for (const { source, kind, id, document, at, isOwn } of found.toSorted((a, b) => a.kind.localeCompare(b.kind))) {
    if (kind === 'openapi')
      all.push(problemAt(source, at, 'is a plain OpenAPI description; name it under openapi in an API', 'warning'));
    else if (isOwn) all.push(problemAt(source, at, "is in Conclave's format already, and is left out", 'warning'));
    else if (kind === 'api' || kind === 'policy') {
      try {
        const converted = rewrite[kind](document);
        results.push(converted);
        for (const { kind: weight, message } of converted.notes) {
          if (weight === 'lost') all.push(problemAt(source, at, `the ${kind} "${id}": not carried over: ${message}`));
          else if (differing.has(message)) differing.get(message)?.push(id);
          else differing.set(message, [id]);
        }
      } catch (error) {
        if (!(error instanceof ConclaveError)) throw error;
        all.push(...problemsIn(source, at, error.code, error.detail ?? ''));
      }
    }
  }
  if (options.out) await mkdir(options.out, { recursive: true });
  if (options.out) for (const converted of results) await save(options.out, converted);
  if (options.json) sayJson(results);
  else if (!options.out) process.stdout.write(results.map((each) => textOf(each.document, each)).join('---\n'));
  for (const [message, ids] of differing) note(describeDifference(message, ids));
  for (const problem of all) note(describeProblem(problem));
  const errors = all.filter(({ severity }) => severity === 'error').length;
  note(`Converted ${count(results.length, 'definition')}, with ${count(errors, 'error')}.`);
  if (errors > 0 || results.length === 0) throw new Failure('');
}
