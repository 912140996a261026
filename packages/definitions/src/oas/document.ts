// The OpenAPI half of a Tyk OAS definition.
import { unescape as percentDecode } from 'node:querystring';
import { ConclaveError, isJsonObject, type JsonObject } from '@conclave/core';
import { z } from 'zod';

export const TYK_EXTENSION = 'x-tyk-api-gateway';

const METHODS = ['connect', 'delete', 'get', 'head', 'options', 'patch', 'post', 'put', 'trace'];
const MAX_REFERENCE_HOPS = 32;

export const openApiSchema = z.looseObject({
  openapi: z
    .string({ error: 'must be 3.0.x or 3.1.x; convert a Swagger 2 document first' })
    .regex(/^3\.[01](\.\d+)?/, 'must be 3.0.x or 3.1.x'),
  info: z.looseObject({ title: z.string() }),
  paths: z.record(z.string().regex(/^(\/|x-)/), z.unknown(), { error: 'expected paths that start with /' }).nullish(),
  security: z.array(z.record(z.string(), z.unknown())).nullish(),
});

export interface DescribedOperation {
  /** Its `operationId`, or the one that Tyk makes up. */
  readonly id: string;
  readonly path: string;
  readonly method: string;
  readonly item: JsonObject;
  readonly operation: JsonObject;
}

export function isOas(document: unknown): boolean {
  return isJsonObject(document) && isJsonObject(document[TYK_EXTENSION]);
}

/** An empty object stands in for anything else on the way. */
export function objectAt(value: unknown, ...names: string[]): JsonObject {
  const found = names.reduce(
    (parent, name) => (isJsonObject(parent) && Object.hasOwn(parent, name) ? parent[name] : undefined),
    value,
  );
  return isJsonObject(found) ? found : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A copy with `value` at the path of `names`. */
export function withValue(object: JsonObject, [name, ...rest]: readonly string[], value: unknown): JsonObject {
  const key = name as string;
  return { ...object, [key]: rest.length === 0 ? value : withValue(objectAt(object, key), rest, value) };
}

/** What a `$ref` within the document points at. Nothing is ever fetched. */
export function pointedAt(document: JsonObject, reference: string): unknown {
  const steps = percentDecode(reference).split('/').slice(1);
  const found = steps.reduce<unknown>((parent, step) => {
    const name = step.replaceAll('~1', '/').replaceAll('~0', '~');
    return typeof parent === 'object' && parent !== null && Object.hasOwn(parent, name)
      ? (parent as JsonObject)[name]
      : undefined;
  }, document);
  if (reference.startsWith('#/') && found !== undefined) return found;
  throw new ConclaveError('invalid_definition', `$ref: ${reference.slice(0, 200)} is not within this document`);
}

/** The object itself, or the one that it refers to. */
export function resolved(document: JsonObject, value: unknown): JsonObject {
  let object = objectAt(value);
  for (let hops = 0; typeof object.$ref === 'string'; hops++) {
    if (hops === MAX_REFERENCE_HOPS)
      throw new ConclaveError('invalid_definition', `$ref: ${object.$ref.slice(0, 200)} leads in a circle`);
    object = objectAt(pointedAt(document, object.$ref));
  }
  return object;
}

/** More segments come first, then fixed segments before parameters, then more fixed text. */
function bySpecificity(a: string, b: string): number {
  const fixed = (path: string): number => path.replace(/\{[^}]*\}/g, '').length;
  return (
    b.split('/').length - a.split('/').length ||
    kindsOf(a).localeCompare(kindsOf(b)) ||
    fixed(b) - fixed(a) ||
    (a < b ? -1 : 1)
  );
}

function kindsOf(path: string): string {
  return path
    .split('/')
    .map((segment) => Number(segment.includes('{')))
    .join('');
}

/** The most specific first. */
export function operationsOf(document: JsonObject): DescribedOperation[] {
  const paths = objectAt(document, 'paths');
  return Object.keys(paths)
    .filter((path) => path.startsWith('/'))
    .sort(bySpecificity)
    .flatMap((path) => {
      const item = resolved(document, paths[path]);
      return METHODS.filter((name) => isJsonObject(item[name])).map((name) => {
        const [operation, method] = [objectAt(item, name), name.toUpperCase()];
        return { id: String(operation.operationId || path.slice(1) + method), path, method, item, operation };
      });
    });
}
