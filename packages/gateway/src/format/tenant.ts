// Reads a document of `kind: tenant`.
import type { JsonObject, Steps } from '@conclave/core';
import { writtenMeteringFields } from '@conclave/definitions';
import { type NewTenant, newTenantSchema } from '@conclave/keys';
import { z } from 'zod';
import { Issues } from './issues.ts';
import { readLayer } from './layer.ts';
import { documentFields } from './schema.ts';

const { id, name, disabled, metadata, ...others } = newTenantSchema.shape;

export const tenantSchema = z.strictObject({
  kind: z.literal('tenant').describe('What the document is'),
  id: id.describe("In a file, the file's name by default"),
  name: name.describe('The id by default'),
  ...others,
  ...writtenMeteringFields,
  disabled: disabled.describe('Its keys and its users are rejected. Left out, it stays as it is'),
  metadata: metadata.describe('Your own fields'),
  ...documentFields,
});

const references = {
  referred(): never {
    throw new Error('cannot hold a secret, since a tenant is stored as it is read');
  },
};

/** Throws `invalid_definition`, naming the fields. */
export function* readTenant(document: JsonObject): Steps<NewTenant> {
  const issues = new Issues();
  const layer = yield* readLayer(tenantSchema, { written: document, at: [], issues, references });
  if (layer?.variables.length) issues.add(['metadata'], 'cannot hold a variable of the request');
  issues.throwIfAny();
  const {
    kind: _kind,
    $schema: _schema,
    format: _format,
    description: _description,
    ...tenant
  } = (layer as NonNullable<typeof layer>).fields;
  return tenant;
}
