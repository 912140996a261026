// JSON Schemas for editors, made from the schemas that validate.
import { ownJsonSchema } from '@conclave/gateway';
import {
  apiExtensionSchema,
  classicApiSchema,
  EXTENSION,
  oasApiSchema,
  planExtensionSchema,
  policySchema,
} from '@conclave/tyk';
import { z } from 'zod';
import { settingsSchema } from '../../config/schema.ts';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

const under = (extension: z.ZodType): z.ZodType => z.object({ [EXTENSION]: extension });

const SOURCES = {
  config: ['Conclave config', settingsSchema],
  api: ['Conclave API, in Tyk’s classic format', classicApiSchema, under(apiExtensionSchema)],
  'oas-api': ['Conclave API, in Tyk’s OAS format', oasApiSchema, under(apiExtensionSchema)],
  policy: ['Conclave policy', policySchema, under(planExtensionSchema)],
} as const;

export type SchemaKind = keyof typeof SOURCES | 'conclave';

/** Optional in a file: the file's name gives the id, and the environment the secret. */
const GIVEN_ELSEWHERE = ['api_id', 'id', 'secret', 'x-tyk-api-gateway.info.id'];

function override({ jsonSchema, path }: { jsonSchema: JsonSchema; path: readonly (string | number)[] }): void {
  const within = path.filter((step) => step !== 'properties');
  jsonSchema.required &&= jsonSchema.required.filter((name) => !GIVEN_ELSEWHERE.includes([...within, name].join('.')));
}

export function jsonSchemaOf(kind: SchemaKind): JsonSchema {
  if (kind === 'conclave') return ownJsonSchema();
  const [title, ...parts] = SOURCES[kind];
  const schemas = parts.map((part) =>
    z.toJSONSchema(part, { target: 'draft-7', io: 'input', unrepresentable: 'any', override }),
  );
  return { ...schemas[0], title, properties: Object.assign({}, ...schemas.map(({ properties }) => properties)) };
}
