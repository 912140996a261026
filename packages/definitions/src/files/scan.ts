import { readdir } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { inSlices, isJsonObject, type JsonObject, messageOf, type Steps } from '@conclave/core';
import { type Formats, formatOf, unwrap } from '../format.ts';
import { type Kind, nameOf, type Ref } from '../kinds.ts';
import { type Warning, warningsUnder } from '../model/warning.ts';
import { digestSteps } from '../replication/layout.ts';
import { AWAITED, type FileReader, readSources, type Source, unreadable } from './document.ts';

export interface DefinitionPaths {
  readonly apiFolder: string | undefined;
  readonly policyFolder: string | undefined;
  /** One file that holds many policies. */
  readonly policyFile: string | undefined;
}

export interface FileDefinition extends Ref {
  readonly document: JsonObject;
  readonly digest: string;
  readonly file: string;
  /** The configured folder or file under which the definition was found. */
  readonly place: string;
  /** Warnings about the file's text. */
  readonly warnings: readonly Warning[];
}

export interface Problem {
  readonly file: string;
  readonly message: string;
}

export interface Scan {
  readonly formats: Formats;
  /** The definitions, by `nameOf`. */
  readonly found: Map<string, FileDefinition>;
  /** Unreadable files and folders. Their definitions are unknown, and must not be taken for deleted. */
  readonly problems: Problem[];
  /** The configured paths that do not exist. */
  readonly missing: Set<string>;
}

const EXTENSION = /\.(json|ya?ml)$/i;
/** Such a file is most likely meant as a definition, so it is not skipped in silence. */
export const NEAR_EXTENSION = /\.(jsonc|json5|hjson)$/i;
export const NOT_READ = 'is not read; only a name that ends in .json, .yaml or .yml is';
const FILES_AT_ONCE = 32;

export async function scanFiles(
  { apiFolder, policyFolder, policyFile }: DefinitionPaths,
  formats: Formats,
  reader: FileReader = AWAITED,
): Promise<Scan> {
  const scan: Scan = { formats, found: new Map(), problems: [], missing: new Set() };
  if (apiFolder) await scanFolder(scan, 'api', apiFolder, reader);
  if (policyFolder) await scanFolder(scan, 'policy', policyFolder, reader);
  if (policyFile) await scanPolicyFile(scan, policyFile, reader);
  return scan;
}

async function scanFolder(scan: Scan, kind: Kind, place: string, reader: FileReader): Promise<void> {
  const names = await readdir(place).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') scan.missing.add(place);
    else scan.problems.push({ file: place, message: unreadable(place, error).message });
    return [];
  });
  for (const name of names.filter((each) => NEAR_EXTENSION.test(each) && !each.startsWith('.')))
    scan.problems.push({ file: join(place, name), message: `${join(place, name)}: ${NOT_READ}` });
  // Editors, macOS and Kubernetes leave files that begin with a dot.
  const files = names
    .filter((name) => EXTENSION.test(name) && !name.startsWith('.'))
    .sort()
    .map((name) => join(place, name));
  const companions: (Problem & { readonly id: string })[] = [];
  function* addAll(file: string, sources: readonly Source[]): Steps<void> {
    for (const { value: written, warnings } of sources) {
      const { value, id } = identify(scan, kind, written);
      const error = isJsonObject(value) && formatOf(scan.formats, kind, value).companionError?.(value);
      if (error) companions.push({ file, id: String(id), message: `${file}: ${error}` });
      else yield* add(scan, { kind, file, place, warnings }, value, id || parse(file).name);
    }
  }
  for (let start = 0; start < files.length; start += FILES_AT_ONCE) {
    const some = files.slice(start, start + FILES_AT_ONCE);
    const results = await Promise.allSettled(some.map((file) => readSources(file, reader)));
    await nextTurn();
    for (const [at, result] of results.entries()) {
      const file = some[at] as string;
      if (result.status === 'rejected') scan.problems.push({ file, message: messageOf(result.reason) });
      else await inSlices(addAll(file, result.value));
    }
  }
  for (const { id, ...problem } of companions) if (!scan.found.has(nameOf({ kind, id }))) scan.problems.push(problem);
}

async function scanPolicyFile(scan: Scan, file: string, reader: FileReader): Promise<void> {
  try {
    for (const source of await readSources(file, reader)) await inSlices(addPolicies(scan, source));
  } catch (error) {
    scan.problems.push({ file, message: messageOf(error) });
  }
}

function* addPolicies(scan: Scan, { file, value: policies, warnings: all }: Source): Steps<void> {
  if (typeof policies !== 'object' || policies === null) throw unreadable(file, 'expected an object of policies by id');
  for (const [key, policy] of Object.entries(policies)) {
    // The key in the file wins over the id inside.
    const [id, at] = Array.isArray(policies) ? [identify(scan, 'policy', policy).id, `[${key}]`] : [key, key];
    yield* add(scan, { kind: 'policy', file, place: file, warnings: warningsUnder(all, at) }, policy, id);
  }
}

function* add(
  scan: Scan,
  origin: Omit<FileDefinition, 'id' | 'document' | 'digest'>,
  value: unknown,
  id: unknown,
): Steps<void> {
  yield;
  const { kind, file } = origin;
  const format = formatOf(scan.formats, kind, isJsonObject(value) ? value : {});
  const twin = scan.found.get(nameOf({ kind, id: String(id) }));
  if (isJsonObject(value) && typeof id === 'string' && !twin) {
    const document = format.withId(value, id);
    scan.found.set(nameOf({ kind, id }), { ...origin, id, document, digest: yield* digestSteps(document) });
    return;
  }
  const wrongShape = isJsonObject(value)
    ? `${format.idField}: expected a string`
    : `expected an object for the ${kind} "${id}"`;
  const cause = twin ? `the ${kind} "${id}" is already defined in ${twin.file}` : wrongShape;
  scan.problems.push({ file, message: `${file}: ${cause}` });
}

function identify({ formats }: Scan, kind: Kind, written: unknown): { value: unknown; id?: unknown } {
  if (!isJsonObject(written)) return { value: written };
  const value = unwrap(formats, kind, written);
  return { value, id: formatOf(formats, kind, value).idOf(value) };
}
