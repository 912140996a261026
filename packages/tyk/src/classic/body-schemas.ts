import { parsedBy } from '@conclave/core';
import { type CompiledSchema, type ConfigOf, compileBodySchema } from '@conclave/gateway';
import { z } from 'zod';
import { endpointList, type Matching, readEndpoints } from './endpoints.ts';
import { text } from './go-json.ts';
import { statusField } from './lists.ts';

export const bodySchemasField = endpointList({
  schema: z.record(z.string(), z.unknown()).transform(parsedBy(compileBodySchema)).optional(),
  schema_b64: text.transform(
    parsedBy((encoded) =>
      encoded ? compileBodySchema(JSON.parse(Buffer.from(encoded, 'base64').toString())) : undefined,
    ),
  ),
  error_response_code: statusField,
}).refine((entries) => entries.every((entry) => entry.schema ?? entry.schema_b64), 'each entry needs a schema');

export function readBodySchemas(
  entries: z.output<typeof bodySchemasField>,
  matching: Matching,
): ConfigOf<'body_schema'> {
  return readEndpoints(entries, matching, (entry) => ({
    schema: (entry.schema_b64 ?? entry.schema) as CompiledSchema,
    status: entry.error_response_code || undefined,
  }));
}
