// The paths, operations and references of an OpenAPI description.

import { unescape as percentDecode } from 'node:querystring';
import { ConclaveError, isJsonObject, type JsonObject, mapSteps, objectAt, type Steps } from '@conclave/core';
import { z } from 'zod';

export const METHODS = ['connect', 'delete', 'get', 'head', 'options', 'patch', 'post', 'put', 'trace'];
const MAX_REFERENCE_HOPS = 32;

export const openApiSchema = z.looseObject({
  openapi: z
    .string({ error: 'must be 3.0.x or 3.1.x; import a Swagger 2 document to convert it' })
    .regex(/^3\.[01](\.\d+)?/, 'must be 3.0.x or 3.1.x'),
  info: z.looseObject({ title: z.string() }),
  paths: z.record(z.string().regex(/^(\/|x-)/), z.unknown(), { error: 'expected paths that start with /' }).nullish(),
  security: z.array(z.record(z.string(), z.unknown())).nullish(),
});

export interface DescribedOperation {
  /** Its `operationId`, or else its path and method. */
  readonly id: string;
  /** The id without following the operation's `$ref`. Stored rules may use this id. */
  readonly writtenId: string;
  readonly path: string;
  readonly method: string;
  readonly item: JsonObject;
  readonly operation: JsonObject;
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

/** These schemas, and all that they are made of through `$ref` and `keywords`. */
export function partsOf(document: JsonObject, schemas: readonly unknown[], keywords: readonly string[]): JsonObject[] {
  const parts = new Set(schemas.filter(isJsonObject));
  for (const part of parts) {
    const target = typeof part.$ref === 'string' ? pointedAt(document, part.$ref) : undefined;
    for (const inner of [target, ...keywords.flatMap((keyword) => part[keyword])])
      if (isJsonObject(inner)) parts.add(inner);
  }
  return [...parts];
}

/** As `resolved`, where the fields beside a `$ref` count too. A broken reference is left for `unresolvedIn` to find. */
function merged(document: JsonObject, value: unknown): JsonObject {
  const own = objectAt(value);
  if (typeof own.$ref !== 'string') return own;
  try {
    return { ...resolved(document, own), ...own };
  } catch {
    return own;
  }
}

/** Sorts paths: more segments come first, then fixed segments before parameters, then more fixed text. */
function rankOf(path: string): string {
  const descending = (count: number): string => String(1e9 - count - 1);
  const kinds = path.split('/').map((segment) => Number(segment.includes('{')));
  return `${descending(kinds.length)}${kinds.join('')}${descending(path.replace(/\{[^}]*\}/g, '').length)} ${path}`;
}

/** The most specific first. */
export function* operationsOf(document: JsonObject): Steps<DescribedOperation[]> {
  const paths = objectAt(document, 'paths');
  const written = Object.keys(paths).filter((path) => path.startsWith('/'));
  const operations: DescribedOperation[] = [];
  for (const rank of (yield* mapSteps(written, rankOf)).sort()) {
    const path = rank.slice(rank.indexOf(' ') + 1);
    const item = resolved(document, paths[path]);
    for (const name of METHODS.filter((each) => isJsonObject(item[each]))) {
      const [operation, method] = [merged(document, item[name]), name.toUpperCase()];
      const idOf = ({ operationId }: JsonObject): string => String(operationId || path.slice(1) + method);
      operations.push({ id: idOf(operation), writtenId: idOf(objectAt(item, name)), path, method, item, operation });
    }
    yield;
  }
  return operations;
}

/** Its place in the document. */
export function fieldOf({ path, method }: DescribedOperation): string {
  return `paths.${path}.${method.toLowerCase()}`;
}
