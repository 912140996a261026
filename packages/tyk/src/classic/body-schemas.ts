import { messageOf } from '@conclave/core';
import { type BodySchema, bodyCheckOf } from '@conclave/definitions';
import { z } from 'zod';
import { endpointList, type Matching, readEndpoints } from './endpoints.ts';
import { parsedBy, text } from './go-json.ts';
import { statusField } from './lists.ts';

type Compiled = Pick<BodySchema, 'schema' | 'check'>;

function compile(written: unknown): Compiled {
  const schema = (typeof written === 'boolean' ? { allOf: [written] } : written) as object;
  try {
    return { schema, check: bodyCheckOf(schema) };
  } catch (error) {
    throw new Error(`is not a JSON Schema that can be used (${messageOf(error)})`);
  }
}

export const bodySchemasField = endpointList({
  schema: z.record(z.string(), z.unknown()).transform(parsedBy(compile)).optional(),
  schema_b64: text.transform(
    parsedBy((encoded) => (encoded ? compile(JSON.parse(Buffer.from(encoded, 'base64').toString())) : undefined)),
  ),
  error_response_code: statusField,
}).refine((entries) => entries.every((entry) => entry.schema ?? entry.schema_b64), 'each entry needs a schema');

export function readBodySchemas(entries: z.output<typeof bodySchemasField>, matching: Matching): readonly BodySchema[] {
  return readEndpoints(entries, matching, (entry) => ({
    ...((entry.schema_b64 ?? entry.schema) as Compiled),
    status: entry.error_response_code || undefined,
  }));
}
