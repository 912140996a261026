// Makes one document of an OpenAPI description whose `$ref`s lead to other files. No URL is ever fetched.
import { readFile, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, parse, resolve } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import {
  ConclaveError,
  fieldPath,
  isJsonObject,
  type JsonObject,
  MAX_JSON_DEPTH,
  messageOf,
  objectAt,
  withValue,
} from '@conclave/core';
import { MAX_DOCUMENT_BYTES, readSource, type Source } from '@conclave/definitions';
import { pointedAt } from './document.ts';
import { type Role, roleOf } from './references.ts';
import { isSwagger } from './swagger.ts';

const MAX_FILES = 20_000;
/** What is not a schema is written out wherever it is referred to, so a few files can stand for very many values. */
const MAX_VALUES = MAX_DOCUMENT_BYTES / 4;
const URL_START = /^[a-z][a-z\d+.-]+:|^\/\//i;

/** Where a value was written. */
interface Origin {
  readonly file: string;
  readonly path: readonly PropertyKey[];
}

interface Target {
  readonly file: string;
  /** With its `#`. */
  readonly pointer: string;
}

class Bundler {
  readonly #parts = new Map<string, Source>();
  readonly #root: Source;
  readonly #description: JsonObject;
  readonly #onRead: (part: Source) => void;
  readonly #home: readonly string[];
  /** The name that each schema of another file has in the bundle. */
  readonly #names = new Map<string, string>();
  readonly #taken: Set<string>;
  readonly #pending: [name: string, target: Target, from: Origin][] = [];
  #values = 0;

  constructor(root: Source, description: JsonObject, onRead: (part: Source) => void) {
    this.#onRead = onRead;
    this.#root = root;
    this.#description = description;
    this.#home = isSwagger(description) ? ['definitions'] : ['components', 'schemas'];
    this.#taken = new Set(Object.keys(objectAt(description, ...this.#home)));
  }

  async bundle(): Promise<JsonObject> {
    const origin = { file: this.#root.file, path: [] };
    const document = (await this.#copy(this.#description, 'object', origin, 0)) as JsonObject;
    const schemas = objectAt(document, ...this.#home);
    const added: JsonObject = {};
    for (const [name, target, from] of this.#pending)
      added[name] = await this.#copy(await this.#valueAt(target, from), 'schema', originOf(target), 0);
    return this.#pending.length === 0 ? document : withValue(document, this.#home, { ...schemas, ...added });
  }

  async #copy(value: unknown, role: Role, origin: Origin, depth: number): Promise<unknown> {
    if (role === 'data' || typeof value !== 'object' || value === null) return value;
    if (++this.#values > MAX_VALUES) throw this.#error(origin, `makes a bundle of more than ${MAX_VALUES} values`);
    if (depth > MAX_JSON_DEPTH) throw this.#error(origin, 'leads in a circle');
    const { $ref } = value as JsonObject;
    const target = typeof $ref === 'string' ? this.#targetOf($ref, origin) : undefined;
    const entries: [string | number, unknown][] = [];
    for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      const inner = { file: origin.file, path: [...origin.path, key] };
      entries.push([key, await this.#copy(child, roleOf(role, key), inner, depth + 1)]);
    }
    if (Array.isArray(value)) return entries.map(([, child]) => child);
    const copy = Object.fromEntries(entries);
    if (!target) return copy;
    if (this.#isRoot(target.file)) return { ...copy, $ref: target.pointer };
    if (role === 'schema') return { ...copy, $ref: `#/${this.#home.join('/')}/${this.#nameFor(target, origin)}` };
    const { $ref: _, ...beside } = copy;
    const found = await this.#copy(await this.#valueAt(target, origin), role, originOf(target), depth + 1);
    return isJsonObject(found) ? { ...found, ...beside } : found;
  }

  #isRoot(file: string): boolean {
    return resolve(file) === resolve(this.#root.file);
  }

  /** Undefined for a reference that stays as it is written. */
  #targetOf(reference: string, origin: Origin): Target | undefined {
    if (URL_START.test(reference)) return undefined;
    const [written = '', fragment = ''] = reference.split(/#(.*)/s);
    if (written === '' && (this.#isRoot(origin.file) || !/^(\/|$)/.test(fragment))) return undefined;
    const name = percentDecode(written).replaceAll('\\', '/');
    // A file that is read is sent to the cluster, so a description may name only certain files.
    if (isAbsolute(name) || !/^$|\.(json|ya?ml|md)$/i.test(name))
      throw this.#error(origin, `${reference.slice(0, 200)} is not a relative path to a .json, .yaml or .md file`);
    return { file: name ? join(dirname(origin.file), name) : origin.file, pointer: `#${fragment.replace(/^\/$/, '')}` };
  }

  #nameFor(target: Target, origin: Origin): string {
    const key = resolve(target.file) + target.pointer;
    const known = this.#names.get(key);
    if (known) return known;
    const clean = (text = ''): string => text.replace(/[^\w.-]+/g, '_');
    // The file's name keeps it apart from the description's own schemas, which may not all have been read yet.
    const stem = `${clean(parse(target.file).base)}${target.pointer === '#' ? '' : `-${clean(target.pointer.split('/').at(-1))}`}`;
    let name = stem;
    for (let count = 2; this.#taken.has(name); count++) name = `${stem}-${count}`;
    this.#taken.add(name);
    this.#names.set(key, name);
    this.#pending.push([name, target, origin]);
    return name;
  }

  async #valueAt({ file, pointer }: Target, origin: Origin): Promise<unknown> {
    if (this.#parts.size >= MAX_FILES) throw this.#error(origin, `leads to more than ${MAX_FILES} files`);
    let source = this.#parts.get(resolve(file));
    try {
      source ??= /\.md$/i.test(file) ? await readProse(file) : await readSource(file);
    } catch (error) {
      throw this.#error(origin, error instanceof ConclaveError ? `${error.detail}` : `${file}: ${messageOf(error)}`);
    }
    if (!this.#parts.has(resolve(file))) this.#onRead(source);
    this.#parts.set(resolve(file), source);
    try {
      return pointer === '#' ? source.value : pointedAt(source.value as JsonObject, pointer);
    } catch {
      throw this.#error(origin, `${file} has nothing at ${pointer.slice(0, 200)}`);
    }
  }

  #error({ file, path }: Origin, cause: string): ConclaveError {
    const at = fieldPath([...path, '$ref']);
    const line = (this.#parts.get(resolve(file)) ?? this.#root).lineOf(at);
    const place = this.#isRoot(file) ? `line ${line}, ${at}` : `${at} in ${file}:${line}`;
    return new ConclaveError('unreadable_file', `${this.#root.file}: ${place}: ${cause}`);
  }
}

function originOf({ file, pointer }: Target): Origin {
  const steps = percentDecode(pointer).split('/').slice(1);
  return { file, path: steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~')) };
}

async function readProse(file: string): Promise<Source> {
  if ((await stat(file)).size > MAX_DOCUMENT_BYTES) throw new Error(`it is larger than ${MAX_DOCUMENT_BYTES} bytes`);
  return { file, value: await readFile(file, 'utf8'), warnings: [], lineOf: () => 1 };
}

export function isDescription(value: unknown): value is JsonObject {
  return isJsonObject(value) && ('openapi' in value || 'swagger' in value);
}

/**
 * `description` is what `source` holds. Schemas of other files, which may refer to one another, join its own.
 * `onRead` hears of each other file. Throws `unreadable_file` for a file, or a place in it, that is not there.
 */
export function bundle(source: Source, description: JsonObject, onRead: (part: Source) => void): Promise<JsonObject> {
  return new Bundler(source, description, onRead).bundle();
}
