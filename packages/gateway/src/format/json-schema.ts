// The JSON Schema of our format, for editors and for the reference page.
import { canonicalJson, isJsonObject, type JsonObject, objectAt } from '@conclave/core';
import { z } from 'zod';
import { planSchema } from './plan.ts';
import { apiSchema, LAYER_FIELDS } from './schema.ts';
import { tenantSchema } from './tenant.ts';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const KINDS = { api: apiSchema, plan: planSchema, tenant: tenantSchema };
const VARIABLE = { $ref: '#/definitions/variable' };

export function kindSchemas(): Record<keyof typeof KINDS, JsonObject> {
  const of = (schema: z.ZodType): JsonObject => {
    const {
      $schema: _,
      required = [],
      ...rest
    } = z.toJSONSchema(schema, { target: 'draft-7', io: 'input', unrepresentable: 'any' });
    // A file's name gives the id.
    return { ...rest, required: required.filter((name) => name !== 'id') };
  };
  return { api: of(KINDS.api), plan: of(KINDS.plan), tenant: of(KINDS.tenant) };
}

/** Any field may be a variable until it is filled in. `definitions` gets the fields that APIs, versions and routes share. */
function forEditors(schema: unknown, definitions: JsonObject, shared: JsonObject): unknown {
  if (Array.isArray(schema)) return schema.map((each) => forEditors(each, definitions, shared));
  if (!isJsonObject(schema)) return schema;
  const orVariable = (field: unknown): JsonObject => {
    const { description, ...rest } = forEditors(field, definitions, shared) as JsonObject;
    return {
      description,
      ...(rest.type === 'string' && !rest.pattern && !rest.enum && !rest.format ? rest : { anyOf: [rest, VARIABLE] }),
    };
  };
  const property = (name: string, field: unknown): unknown => {
    if (name === 'kind') return field;
    if (canonicalJson(field) !== canonicalJson(shared[name])) return orVariable(field);
    definitions[name] ??= orVariable(field);
    return { $ref: `#/definitions/${name}` };
  };
  const { unit: _, ...keywords } = schema;
  const entries = Object.entries(keywords).map(([keyword, value]) => {
    if (keyword === 'properties')
      return [
        keyword,
        Object.fromEntries(Object.entries(objectAt(value)).map(([name, field]) => [name, property(name, field)])),
      ];
    const holdsValues = (keyword === 'items' || keyword === 'additionalProperties') && isJsonObject(value);
    return [keyword, holdsValues ? orVariable(value) : forEditors(value, definitions, shared)];
  });
  return Object.fromEntries(entries);
}

export function ownJsonSchema(): JsonSchema {
  const kinds = kindSchemas();
  const shared = Object.fromEntries(
    Object.keys(LAYER_FIELDS).map((name) => [name, objectAt(kinds.api, 'properties', name)]),
  );
  const definitions: JsonObject = { variable: { type: 'string', pattern: '\\$\\{' } };
  const oneOf = Object.values(kinds).map((kind) => ({
    ...objectAt(forEditors(kind, definitions, shared)),
    patternProperties: { '^x-(?!tyk|conclave)': {} },
  }));
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Conclave API, plan or tenant',
    oneOf,
    definitions,
  } as JsonSchema;
}
