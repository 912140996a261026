// Finds the configs, APIs and policies in files and folders, and tells them apart by their content.
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { ConclaveError, isJsonObject, type JsonObject, nearest } from '@conclave/core';
import {
  declaredKindOf,
  formatOf,
  isOwnFormat,
  NEAR_EXTENSION,
  NOT_READ,
  readSources,
  type Source,
} from '@conclave/definitions';
import { bundle, isDescription } from '@conclave/gateway';
import { allFormats, apiIdOf, isOas, isShortPlanField, standardCompat, unwrapped, withApiId } from '@conclave/tyk';
import { USUAL_FILES } from '../../config/usual-file.ts';
import { Progress } from '../progress.ts';
import { gatherPlugins } from './plugins.ts';
import { type Problem, problemAt, problemOfFile, warningProblems } from './problems.ts';
import { readValues, withValues } from './values.ts';

/** `openapi` is a plain description, without Tyk's extension. */
export type FoundKind = 'config' | 'api' | 'policy' | 'tenant' | 'plugin' | 'openapi';

export interface Found {
  readonly source: Source;
  readonly kind: FoundKind;
  readonly id: string;
  /** The document with its id filled in, as a node would do. */
  readonly document: JsonObject;
  /** The document's path within a file of many policies, or within an export. */
  readonly at: string;
  /** It is in our own format. */
  readonly isOwn?: boolean;
}

/** Only to tell the formats apart, which no setting changes. */
export const FORMATS = allFormats(standardCompat);

/** A document with a `kind` that is misspelt goes to the reader of APIs, which says so. */
function ownKindOf(value: unknown): FoundKind | undefined {
  const isMeant =
    isJsonObject(value) &&
    typeof value.kind === 'string' &&
    nearest(value.kind.toLowerCase(), ['api', 'plan', 'tenant']);
  return (
    (declaredKindOf(FORMATS, value) as FoundKind | undefined) ??
    (isMeant && isOwnFormat(FORMATS, 'api', value) ? 'api' : undefined)
  );
}

const WANTED = /\.(json|ya?ml)$|^tyk\.conf$/i;
const PASSED_OVER = /^(\.|node_modules$|conclave-data$|package(-lock)?\.json$|[jt]sconfig(\..+)?\.json$|values$)/;
const FOLDER_KINDS = new Map<string, FoundKind>([
  ['apps', 'api'],
  ['apis', 'api'],
  ['policies', 'policy'],
]);
const MARKS: readonly [FoundKind, RegExp][] = [
  ['api', /^(api_id|api_definition|proxy|x-tyk-api-gateway|version_data|use_keyless)$/i],
  ['openapi', /^(openapi|swagger)$/],
  ['config', /^(secret|listen_port|listen_address|storage|app_path|peppers|cluster)$/i],
  ['policy', /^(access_rights|rate|per|quota_max|quota_renewal_rate|key_expires_in|partitions|x-conclave)$/i],
];

async function filesUnder(path: string, visited: Set<string>): Promise<string[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [path];
  // A symbolic link may form a cycle.
  const real = await realpath(path);
  if (visited.has(real)) return [];
  visited.add(real);
  const files: string[] = [];
  for (const name of (await readdir(path)).filter((each) => !PASSED_OVER.test(each)).sort()) {
    const under = await filesUnder(join(path, name), visited);
    for (const file of under) if (WANTED.test(basename(file)) || NEAR_EXTENSION.test(file)) files.push(file);
  }
  return files;
}

function markedKindOf(value: unknown): FoundKind | undefined {
  const names = isJsonObject(value) ? Object.keys(value) : [];
  const [kind] = MARKS.find(([, mark]) => names.some((name) => mark.test(name))) ?? [];
  return (
    kind ?? (names.some((name) => isShortPlanField(name) || nearest(name, ['access_rights'])) ? 'policy' : undefined)
  );
}

/** Recognises an API even where `proxy` is misspelt. */
function holdsProxy(value: unknown): boolean {
  const members = isJsonObject(value) ? Object.values(value) : [];
  return members.some((member) => isJsonObject(member) && 'listen_path' in member && 'target_url' in member);
}

/** The APIs in a listing, as Tyk's gateway or its dashboard gives one, each with its path. */
function listedApis(value: unknown): [at: string, api: JsonObject][] | undefined {
  const isPage = isJsonObject(value) && Object.keys(value).every((name) => name === 'apis' || name === 'pages');
  const list = isPage ? value.apis : value;
  if (!Array.isArray(list) || list.length === 0 || !list.every((each) => markedKindOf(each) === 'api'))
    return undefined;
  return list.map((api, at) => [`${isPage ? 'apis' : ''}[${at}]`, api]);
}

function holdsPolicies(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const entries = Object.values(value);
  return entries.every(isJsonObject) && entries.some((entry) => markedKindOf(entry) === 'policy');
}

function kindOf({ file, value }: Source): FoundKind | undefined {
  if (USUAL_FILES.includes(basename(file).toLowerCase())) return 'config';
  if (listedApis(value)) return 'api';
  if (holdsPolicies(value)) return 'policy';
  return (
    markedKindOf(value) ?? (holdsProxy(value) ? 'api' : undefined) ?? FOLDER_KINDS.get(basename(dirname(resolve(file))))
  );
}

function itemsOf(source: Source, kind: FoundKind): Found[] {
  const { file, value } = source;
  if (ownKindOf(value) && isJsonObject(value)) {
    const { id = parse(file).name } = value;
    return [{ source, kind, id: String(id), document: { ...value, id }, at: '', isOwn: true }];
  }
  const policy = (document: JsonObject, id: unknown, at: string): Found => ({
    source,
    kind,
    at,
    id: String(id ?? ''),
    document: { ...document, id },
  });
  if (kind === 'policy' && holdsPolicies(value)) {
    // As on a node, the key in the file wins over the id inside.
    return Object.entries(value).map(([key, each]) =>
      Array.isArray(value) ? policy(each, each.id || each._id, `[${key}]`) : policy(each, key, key),
    );
  }
  const api = (written: JsonObject, within = ''): Found => {
    const { document, at } = unwrapped(written);
    const id = apiIdOf(document) || parse(file).name;
    return {
      source,
      kind,
      id: String(id),
      document: withApiId(document, id),
      at: [within, at].filter(Boolean).join('.'),
    };
  };
  const listed = kind === 'api' ? listedApis(value) : undefined;
  if (listed) return listed.map(([at, each]) => api(each, at));
  if (!isJsonObject(value)) throw new ConclaveError('unreadable_file', `${file}: expected an object`);
  if (kind === 'policy')
    return Object.keys(value).length > 0 ? [policy(value, value.id || value._id || parse(file).name, '')] : [];
  return [kind === 'api' ? api(value) : { source, kind, id: file, document: value, at: '' }];
}

function describeUnknown(value: unknown): string {
  const { kind, id } = isJsonObject(value) ? value : ({} as JsonObject);
  const advice = kind !== undefined || id !== undefined ? '; in our own format, kind is api, plan or tenant' : '';
  return `is neither a config, an API nor a policy${advice}`;
}

function unreadable(file: string, error: unknown): Problem {
  if (!(error instanceof ConclaveError)) throw error;
  const [, line, message = ''] = /^(?:line (\d+), )?(.*)$/s.exec((error.detail ?? '').slice(`${file}: `.length)) ?? [];
  return { file, line: line ? Number(line) : null, path: '', severity: 'error', message };
}

/** Inlines the files that an API or an OpenAPI description refers to, and adds their paths to `parts`. */
async function bundled(source: Source, parts: Set<string>, problems: Problem[]): Promise<Source> {
  const onRead = (part: Source): void => {
    if (!parts.has(resolve(part.file))) problems.push(...warningProblems(part, '', part.warnings));
    parts.add(resolve(part.file));
  };
  const { document: written, at } = unwrapped(source.value);
  const withFiles =
    isJsonObject(written) && ownKindOf(written) === 'api' && formatOf(FORMATS, 'api', written).withFiles;
  if (withFiles) return { ...source, value: await withFiles(source, written, onRead) };
  if (!isDescription(written)) return source;
  const document = await bundle(source, written, onRead);
  return { ...source, value: at ? { [at]: document } : document };
}

export interface GatherOptions {
  /** What the files are, where their content does not tell. */
  readonly as?: FoundKind | undefined;
  /** The files of `--values`, which are no definitions even where they lie among them. */
  readonly values?: readonly string[] | undefined;
  /** Plugins are bundled too. */
  readonly withPlugins?: boolean;
}

/** An unreadable file becomes a problem, and the other files are still read. */
export async function gather(paths: readonly string[], options: GatherOptions = {}) {
  const { as: given, values: valueFiles = [], withPlugins } = options;
  const values = await readValues(valueFiles);
  const visited = new Set<string>();
  const files = new Map<string, string>();
  for (const path of paths) for (const file of await filesUnder(path, visited)) files.set(resolve(file), file);
  for (const file of valueFiles) files.delete(resolve(file));
  const problems: Problem[] = [];
  const plugins = withPlugins ? await gatherPlugins(paths, problems) : [];
  // A plugin may import JSON, which is then no definition.
  for (const { file, inputs } of plugins) for (const input of [resolve(file), ...inputs]) files.delete(input);
  /** Documents of no known kind. */
  const skipped: Problem[] = [];
  const byName = new Map<string, Found>();
  for (const { file, id, document } of plugins) {
    const source = { file, value: document, warnings: [], lineOf: () => 1 };
    if (document) byName.set(`plugin ${id}`, { source, kind: 'plugin', id, document, at: '', isOwn: true });
  }
  const classicForms: Found[] = [];
  function add(source: Source): void {
    problems.push(...warningProblems(source, '', source.warnings));
    const kind = ownKindOf(source.value) ?? given ?? kindOf(source);
    const severity = paths.includes(source.file) ? 'error' : 'warning';
    if (!kind) skipped.push(problemAt(source, '', describeUnknown(source.value), severity));
    for (const item of kind ? itemsOf(source, kind) : []) {
      const twin = byName.get(`${item.kind} ${item.id}`);
      // Tyk keeps the classic form of an OAS definition in a second file, which says nothing more.
      if (item.document.is_oas === true && !isOas(item.document)) classicForms.push(item);
      else if (twin)
        problems.push(problemAt(source, item.at, `the ${kind} "${item.id}" is already defined in ${twin.source.file}`));
      else byName.set(`${item.kind} ${item.id}`, item);
    }
  }
  const progress = new Progress('files', files.size);
  const sources: Source[] = [];
  const parts = new Set<string>();
  for (const file of files.values()) {
    if (NEAR_EXTENSION.test(file) && !paths.includes(file)) {
      skipped.push(problemOfFile(file, NOT_READ, 'warning'));
      continue;
    }
    try {
      for (const source of await readSources(file)) {
        const before = problems.length;
        const filled = ownKindOf(source.value) ? withValues(source, values, problems) : source;
        // What is left unfilled would only give further errors.
        if (problems.length === before) sources.push(await bundled(filled, parts, problems));
      }
    } catch (error) {
      problems.push(unreadable(file, error));
    }
    progress.advance(1);
  }
  progress.clear();
  for (const source of sources) {
    try {
      if (!parts.has(resolve(source.file)) || isOas(source.value)) add(source);
    } catch (error) {
      problems.push(unreadable(source.file, error));
    }
  }
  for (const { source, id } of classicForms)
    if (!byName.has(`api ${id}`))
      problems.push(problemAt(source, 'is_oas', `is set, but no OAS definition of "${id}" is beside it`));
  return { found: [...byName.values()], problems, skipped, files: files.size + plugins.length, plugins };
}
