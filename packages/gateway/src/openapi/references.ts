// Where a `$ref` is a reference. In an example, a default or another tool's extension it is only data.
import { ConclaveError, fieldPath, hasCode, isJsonObject, type JsonObject, type Steps } from '@conclave/core';
import { pointedAt, resolved } from './document.ts';

/** What a value of a description is. The keys of a map are names, and so never keywords. */
export type Role = 'object' | 'map' | 'extensible map' | 'schema' | 'schema map' | 'data';

const DATA = ['example', 'value', 'default', 'enum', 'const'];
const SCHEMA_MAPS = ['properties', 'patternProperties', 'definitions', '$defs', 'dependentSchemas', 'dependencies'];
const MAPS = [
  ...['parameters', 'headers', 'content', 'encoding', 'examples', 'requestBodies', 'securitySchemes', 'links'],
  ...['callbacks', 'pathItems', 'webhooks', 'securityDefinitions', 'variables'],
];
const MAX_NAMED = 10;
const STEP = 200;

/** The role of the member `key` of a value that has the role `parent`. */
export function roleOf(parent: Role, key: string | number): Role {
  if (parent === 'schema map' || (parent === 'schema' && typeof key === 'number')) return 'schema';
  if (parent === 'map' || typeof key === 'number') return 'object';
  if (key.startsWith('x-')) return 'data';
  if (parent === 'extensible map') return 'object';
  if (DATA.includes(key) || (parent === 'schema' && key === 'examples')) return 'data';
  if (parent === 'schema') return SCHEMA_MAPS.includes(key) ? 'schema map' : 'schema';
  if (key === 'schema') return 'schema';
  if (key === 'schemas' || key === 'definitions') return 'schema map';
  if (key === 'paths' || key === 'responses') return 'extensible map';
  return MAPS.includes(key) ? 'map' : 'object';
}

interface Visit {
  readonly value: object;
  readonly role: Role;
  readonly key?: string | number;
  readonly parent?: Visit;
}

export interface Unresolved {
  readonly path: string;
  readonly message: string;
}

function pathOf(visit: Visit): PropertyKey[] {
  const path: PropertyKey[] = [];
  for (let at: Visit | undefined = visit; at; at = at.parent) if (at.key !== undefined) path.unshift(at.key);
  return path;
}

function causeOf(reference: string, error: unknown): string {
  if (!hasCode(error, 'invalid_definition')) throw error;
  if (reference.startsWith('#')) return error.detail ?? '';
  // A URL may hold a password.
  if (/^[a-z][a-z\d+.-]*:|^\/\//i.test(reference)) return '$ref: is a URL, which is never fetched';
  return `$ref: ${reference.slice(0, 200)} is in another file; \`conclave apis add\` and \`conclave apply\` bundle such files`;
}

/** The first few references that lead to nothing within the document. */
export function* unresolvedIn(document: JsonObject): Steps<Unresolved[]> {
  const pending: Visit[] = [{ value: document, role: 'object' }];
  const followed = new Set<string>();
  const failed: [Visit, string, unknown][] = [];
  /** OpenAPI 3.1 lets a schema be referred to by a name of its own. */
  const names = new Set<unknown>();
  for (let visit = pending.pop(), count = 1; visit; visit = pending.pop(), count++) {
    const { value, role } = visit;
    const { $ref, $id, $anchor } = value as JsonObject;
    if (role === 'schema' && ($id || $anchor)) names.add($id).add(`#${$anchor}`);
    if (typeof $ref === 'string' && !followed.has($ref)) {
      followed.add($ref);
      try {
        const target = pointedAt(document, $ref);
        if (isJsonObject(target) && String(target.$ref).startsWith('#')) resolved(document, target);
        // The walk passes over extensions, unless something refers into one.
        if (isJsonObject(target) && $ref.includes('/x-')) pending.push({ ...visit, value: target });
      } catch (error) {
        failed.push([visit, $ref, error]);
      }
    }
    for (const key of Array.isArray(value) ? [...value.keys()].reverse() : Object.keys(value).reverse()) {
      const child: unknown = Reflect.get(value, key);
      const inner = typeof child === 'object' && child !== null ? roleOf(role, key) : 'data';
      if (inner !== 'data') pending.push({ value: child as object, role: inner, key, parent: visit });
    }
    if (count % STEP === 0) yield;
  }
  return failed
    .filter(([, reference]) => !names.has(reference) && !names.has(reference.replace(/#.*/s, '')))
    .slice(0, MAX_NAMED)
    .map(([visit, reference, error]) => ({
      path: fieldPath(pathOf(visit)),
      message: causeOf(reference, error),
    }));
}

/** For a new description. A stored description must still load, and gets a warning. */
export function* rejectUnresolved(document: JsonObject): Steps<void> {
  const found = yield* unresolvedIn(document);
  if (found.length > 0)
    throw new ConclaveError('invalid_definition', found.map(({ path, message }) => `${path}: ${message}`).join('; '));
}
