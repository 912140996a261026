// Tyk's formats as the OpenAPI document shows them. Their readers take the extension apart from the rest.
import { z } from 'zod';
import { classicApiSchema } from '../classic/api.ts';
import { IGNORES_OTHER_FIELDS } from '../classic/go-json.ts';
import { policySchema } from '../classic/policy.ts';
import { apiExtensionSchema, EXTENSION, planExtensionSchema } from '../extension/extension.ts';
import { oasApiSchema } from '../oas/extension.ts';

/** A `struct` is its fields behind a step that mends their spelling. */
const fieldsOf = (struct: z.ZodType): z.ZodObject => (struct as z.ZodPipe<z.ZodType, z.ZodObject>).out;

const withExtension = (fields: z.ZodObject, extension: z.ZodType, more?: z.ZodRawShape): z.ZodType =>
  fields
    .extend({
      ...more,
      [EXTENSION]: extension.optional(),
      kind: z.never().optional().describe('Only our own format has it'),
    })
    .meta(IGNORES_OTHER_FIELDS);

/** By their names in the document. */
export const TYK_SCHEMAS = {
  ClassicApi: withExtension(fieldsOf(classicApiSchema), apiExtensionSchema, {
    is_oas: z.boolean().optional().describe('In a response: this is the classic view of an OAS definition'),
  }),
  OasApi: withExtension(oasApiSchema, apiExtensionSchema),
  Policy: withExtension(fieldsOf(policySchema), planExtensionSchema),
};
