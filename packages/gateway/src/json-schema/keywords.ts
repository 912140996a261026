// The keywords of JSON Schema, in the drafts that definitions use.
import { isJsonObject, type JsonObject, nearest } from '@conclave/core';

export type Draft = 'draft-07' | '2020-12';

const SCHEMA_MAPS = ['properties', 'patternProperties', 'definitions', '$defs', 'dependencies', 'dependentSchemas'];
const SUBSCHEMAS = [
  ...['items', 'prefixItems', 'additionalItems', 'additionalProperties', 'contains', 'propertyNames'],
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'unevaluatedItems', 'unevaluatedProperties'],
];
const TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null'];
const BOUNDS = { exclusiveMinimum: 'minimum', exclusiveMaximum: 'maximum' };

const kindsFor = (kinds: string, keywords: string): [string, string[]][] =>
  keywords.split(' ').map((keyword) => [keyword, kinds.split(' ')]);

/** What the value of each keyword may be. */
const KINDS = new Map([
  ...kindsFor('number', 'minimum maximum multipleOf minLength maxLength minItems maxItems minProperties maxProperties'),
  ...kindsFor('number boolean', 'exclusiveMinimum exclusiveMaximum'),
  ...kindsFor('string', 'pattern format'),
  ...kindsFor('list', 'allOf anyOf oneOf prefixItems'),
  ...kindsFor('list boolean', 'required'),
  ...kindsFor('map', 'properties patternProperties dependencies dependentSchemas dependentRequired'),
  ...kindsFor('map boolean', 'items additionalProperties contains propertyNames not if then else'),
]);

/** A copy with `change` applied to each direct subschema. */
export function mapSubschemas(schema: JsonObject, change: (child: JsonObject, keyword: string) => unknown): JsonObject {
  const copy = { ...schema };
  for (const keyword of Object.keys(schema)) {
    const value = schema[keyword];
    const changed = (child: unknown): unknown =>
      Array.isArray(child) ? child.map(changed) : isJsonObject(child) ? change(child, keyword) : child;
    if (SUBSCHEMAS.includes(keyword)) copy[keyword] = changed(value);
    else if (SCHEMA_MAPS.includes(keyword) && isJsonObject(value))
      copy[keyword] = Object.fromEntries(Object.entries(value).map(([name, child]) => [name, changed(child)]));
  }
  return copy;
}

export function subschemasOf(schema: JsonObject): JsonObject[] {
  return Object.keys(schema)
    .flatMap((keyword) => {
      const value = schema[keyword];
      if (SCHEMA_MAPS.includes(keyword) && isJsonObject(value)) return Object.values(value);
      return SUBSCHEMAS.includes(keyword) ? value : [];
    })
    .filter(isJsonObject);
}

/** Rewrites what draft 4 and OpenAPI 3.0 spell in their own way, in this schema but not in its subschemas. */
export function modernKeywords(schema: JsonObject): JsonObject {
  const { id: _id, $schema: _draft, $async: _async, nullable, ...modern } = schema;
  for (const [exclusive, bound] of Object.entries(BOUNDS)) {
    if (typeof modern[exclusive] === 'boolean') modern[exclusive] = modern[exclusive] ? modern[bound] : undefined;
  }
  if (typeof modern.required === 'boolean') delete modern.required;
  return nullable === true ? { if: { type: 'null' }, else: modern } : modern;
}

export function modernSchema(schema: unknown): unknown {
  return isJsonObject(schema) ? modernKeywords(mapSubschemas(schema, modernSchema)) : schema;
}

/** Throws for the common mistakes in one schema, at a small part of the cost of compiling it. */
export function checkKeywords({ type, enum: choices }: JsonObject): void {
  if (![type ?? []].flat().every((name) => TYPES.includes(name as string)))
    throw new Error(`type: must be one of ${TYPES.join(', ')}`);
  if (choices !== undefined && !(Array.isArray(choices) && choices.length > 0))
    throw new Error('enum: must be a list of values');
}

/** The keywords whose value is of the wrong kind, as in `maxLength: "10"`. The schema does not compile with them. */
export function malformedKeywords(schema: JsonObject, draft: Draft): string[] {
  return Object.keys(schema).filter((keyword) => {
    const value = schema[keyword];
    const kind = Array.isArray(value) ? 'list' : isJsonObject(value) ? 'map' : typeof value;
    const isTuple = keyword === 'items' && kind === 'list' && draft === 'draft-07';
    return KINDS.get(keyword)?.includes(kind) === false && !isTuple;
  });
}

const NOTES = ['title', 'description', 'default', 'example', 'examples', '$schema', '$comment', '$defs', 'nullable'];
const KNOWN = [
  ...new Set([
    ...SCHEMA_MAPS,
    ...SUBSCHEMAS,
    ...KINDS.keys(),
    ...NOTES,
    'type',
    'enum',
    'const',
    'required',
    '$ref',
    'minContains',
    'maxContains',
  ]),
];

/** A validator passes over a keyword that it does not know. Gives the first that is nearly a known one, and that one. */
export function misspeltKeywordIn(schema: JsonObject): [written: string, meant: string] | undefined {
  for (const name of Object.keys(schema)) {
    const meant = name.length > 3 && !name.startsWith('x-') && !KNOWN.includes(name) && nearest(name, KNOWN);
    if (meant) return [name, meant];
  }
  return subschemasOf(schema).map(misspeltKeywordIn).find(Boolean);
}
