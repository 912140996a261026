import { readdir } from 'node:fs/promises';
import { join, parse, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { inSlices, isJsonObject, type JsonObject, messageOf, type Steps } from '@conclave/core';
import { declaredKindOf, type FileKind, type Formats, formatOf } from '../format.ts';
import { type Kind, nameOf } from '../kinds.ts';
import type { Source } from '../model/source.ts';
import { type Warning, warningsUnder } from '../model/warning.ts';
import { bundlePlugins, pluginFilesIn } from '../plugins/folder.ts';
import { digestSteps } from '../replication/layout.ts';
import { AWAITED, type FileReader, readSources, unreadable } from './document.ts';

export interface DefinitionPaths {
  readonly apiFolder: string | undefined;
  readonly policyFolder: string | undefined;
  /** One file that holds many policies. */
  readonly policyFile: string | undefined;
  /** Undefined where plugins are off. */
  readonly pluginFolder?: string | undefined;
}

export interface FileDefinition {
  readonly kind: FileKind;
  readonly id: string;
  readonly document: JsonObject;
  readonly digest: string;
  readonly file: string;
  /** The configured folder or file under which the definition was found. */
  readonly place: string;
  /** Warnings about the file's text. */
  readonly warnings: readonly Warning[];
  /** The line of a field, for a document that is alone in its place in the file. */
  readonly lineOf?: Source['lineOf'] | undefined;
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
  /** The files that definitions name, such as OpenAPI descriptions, as absolute paths. */
  readonly parts: Set<string>;
}

const EXTENSION = /\.(json|ya?ml)$/i;
/** Such a file is most likely meant as a definition, so it is not skipped in silence. */
export const NEAR_EXTENSION = /\.(jsonc|json5|hjson)$/i;
export const NOT_READ = 'is not read; only a name that ends in .json, .yaml or .yml is';
const FILES_AT_ONCE = 32;

export async function scanFiles(
  { apiFolder, policyFolder, policyFile, pluginFolder }: DefinitionPaths,
  formats: Formats,
  reader: FileReader = AWAITED,
): Promise<Scan> {
  const scan: Scan = { formats, found: new Map(), problems: [], missing: new Set(), parts: new Set() };
  if (apiFolder) await scanFolder(scan, 'api', apiFolder, reader);
  if (policyFolder) await scanFolder(scan, 'policy', policyFolder, reader);
  if (policyFile) await scanPolicyFile(scan, policyFile, reader);
  if (pluginFolder) await scanPlugins(scan, pluginFolder);
  return scan;
}

function noteUnlisted(scan: Scan, place: string, error: NodeJS.ErrnoException): string[] {
  if (error.code === 'ENOENT') scan.missing.add(place);
  else scan.problems.push({ file: place, message: unreadable(place, error).message });
  return [];
}

async function scanPlugins(scan: Scan, place: string): Promise<void> {
  const files = await pluginFilesIn(place).catch((error) => noteUnlisted(scan, place, error));
  for (const { file, id, document, inputs, problems } of await bundlePlugins(files)) {
    for (const input of inputs) scan.parts.add(input);
    const texts = problems.map((each) => `${each.file}${each.line ? `:${each.line}` : ''}: ${each.message}`);
    const warnings = texts.map((message) => ({ path: '', message }));
    if (document) await inSlices(add(scan, { kind: 'plugin', file, place, warnings }, document, id));
    else scan.problems.push(...texts.map((message) => ({ file, message })));
  }
}

async function scanFolder(scan: Scan, usual: Kind, place: string, reader: FileReader): Promise<void> {
  const names = await readdir(place).catch((error) => noteUnlisted(scan, place, error));
  for (const name of names.filter((each) => NEAR_EXTENSION.test(each) && !each.startsWith('.')))
    scan.problems.push({ file: join(place, name), message: `${join(place, name)}: ${NOT_READ}` });
  // Editors, macOS and Kubernetes leave files that begin with a dot.
  const files = names
    .filter((name) => EXTENSION.test(name) && !name.startsWith('.'))
    .sort()
    .map((name) => join(place, name));
  const companions: (Problem & { readonly id: string })[] = [];
  function* addAll(file: string, sources: readonly Source[]): Steps<void> {
    for (const { value: written, warnings, lineOf } of sources) {
      const kind = declaredKindOf(scan.formats, written) ?? usual;
      const { value, id } = identify(scan, kind, written);
      const error = isJsonObject(value) && formatFor(scan, kind, value).companionError?.(value);
      if (error) companions.push({ file, id: String(id), message: `${file}: ${error}` });
      else yield* add(scan, { kind, file, place, warnings, lineOf }, value, id || parse(file).name);
    }
  }
  const results: PromiseSettledResult<Source[]>[] = [];
  for (let start = 0; start < files.length; start += FILES_AT_ONCE) {
    results.push(
      ...(await Promise.allSettled(
        files.slice(start, start + FILES_AT_ONCE).map((file) => readWhole(scan, file, reader)),
      )),
    );
    await nextTurn();
  }
  function* addResults(): Steps<void> {
    for (const [at, result] of results.entries()) {
      const file = files[at] as string;
      if (result.status === 'rejected') scan.problems.push({ file, message: messageOf(result.reason) });
      else if (!scan.parts.has(resolve(file))) yield* addAll(file, result.value);
    }
  }
  await inSlices(addResults());
  for (const { id, ...problem } of companions)
    if (!scan.found.has(nameOf({ kind: usual, id }))) scan.problems.push(problem);
}

/** The documents of a file, with the files that they name put into them. */
async function readWhole(scan: Scan, file: string, reader: FileReader): Promise<Source[]> {
  const whole: Source[] = [];
  for (const source of await readSources(file, reader)) {
    const { value } = source;
    const withFiles =
      declaredKindOf(scan.formats, value) === 'api' && formatFor(scan, 'api', value as JsonObject).withFiles;
    whole.push(
      withFiles
        ? {
            ...source,
            value: await withFiles(source, value as JsonObject, (part) => scan.parts.add(resolve(part.file))),
          }
        : source,
    );
  }
  return whole;
}

async function scanPolicyFile(scan: Scan, file: string, reader: FileReader): Promise<void> {
  try {
    for (const source of await readWhole(scan, file, reader)) await inSlices(addPolicies(scan, source));
  } catch (error) {
    scan.problems.push({ file, message: messageOf(error) });
  }
}

function* addPolicies(scan: Scan, { file, value: policies, warnings: all, lineOf }: Source): Steps<void> {
  const kind = isJsonObject(policies) && typeof policies.kind === 'string' && declaredKindOf(scan.formats, policies);
  if (kind)
    return yield* add(
      scan,
      { kind, file, place: file, warnings: all, lineOf },
      policies,
      identify(scan, kind, policies).id ?? parse(file).name,
    );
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
  const format = formatFor(scan, kind, isJsonObject(value) ? value : {});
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

/** A tenant's id is written as that of an API in the same format. */
function formatFor({ formats }: Scan, kind: FileKind, document: JsonObject) {
  return formatOf(formats, kind === 'tenant' ? 'api' : kind, document);
}

function identify(scan: Scan, kind: FileKind, written: unknown): { value: unknown; id?: unknown } {
  if (!isJsonObject(written)) return { value: written };
  const value = formatFor(scan, kind, written).unwrap?.(written) ?? written;
  return { value, id: formatFor(scan, kind, value).idOf(value) };
}
