// The request schemas of keys. They are strict, so that a misspelt restriction is an error and not ignored.
import { parseAddressRange } from '@conclave/core';
import {
  environmentField,
  hasOnePeriod,
  meteringFields,
  ONE_PERIOD,
  periodFields,
  publicKeyField,
  scopesField,
} from '@conclave/definitions';
import { z } from 'zod';
import { algorithmsOf } from '../signing/algorithms.ts';
import {
  definitionIdField,
  lifetimeField,
  metadataField,
  momentField,
  nameField,
  noteField,
  ownerIdField,
} from '../storage/fields.ts';

const MAX_APIS = 1000;
const MAX_RANGES = 100;
const MAX_COUNT = 1e15;
const MAX_OVERLAP_SECONDS = 30 * 86_400;

function isRange(text: string): boolean {
  try {
    return Boolean(parseAddressRange(text));
  } catch {
    return false;
  }
}

const count = z.int().min(1).max(MAX_COUNT);

export const windowField = z
  .literal('fixed')
  .optional()
  .describe('A fixed window, which starts with its first request. Without it, the rate refills evenly');

export const rateField = z.strictObject({ max: count, period_seconds: lifetimeField.min(0.001), window: windowField });

export const quotaField = z.strictObject({ max: count, ...periodFields }).refine(hasOnePeriod, ONE_PERIOD);

export const apiListField = z
  .array(definitionIdField)
  .max(MAX_APIS)
  .transform((ids) => [...new Set(ids)]);

const apisField = apiListField.refine(
  (ids) => ids.length > 0,
  'name at least one, or leave the field out for all that the tenant may use',
);

const signingField = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('hmac') }),
  z.strictObject({
    type: z.literal('public_key'),
    public_key: publicKeyField.refine(
      (pem) => algorithmsOf(pem).length > 0,
      'expected Ed25519, ECDSA on P-256 or P-384, or RSA of 2048 to 8192 bits',
    ),
  }),
]);

const expiryFields = {
  expires_at: momentField.nullish(),
  expires_in_seconds: lifetimeField.optional().describe('In place of `expires_at`'),
};

/** The fields that self-service may set, within the caller's own rights. */
const selfServiceFields = {
  name: nameField.optional(),
  description: noteField.nullish(),
  allowed_ips: z
    .array(z.string().trim().max(64).refine(isRange, 'expected an address or a CIDR range'))
    .max(MAX_RANGES)
    .nullish()
    .transform((ranges) => (ranges?.length === 0 ? null : ranges)),
  ...expiryFields,
};

const operatorFields = {
  plan: definitionIdField.nullish().describe("The tenant's plan by default"),
  apis: apisField.nullish(),
  rate_limit: rateField.nullish(),
  quota: quotaField.nullish(),
  ...meteringFields,
  metadata: metadataField.nullish(),
};

const creationFields = {
  name: nameField,
  owner: ownerIdField.nullish(),
  environment: environmentField.optional().describe('`live` by default'),
  scopes: scopesField.optional(),
  signing: signingField.nullish().describe('Requests must be signed, as RFC 9421 describes'),
};

const fixed = z.never({ error: 'is fixed at creation; make a new key' }).optional();
const fixedFields = { scopes: fixed, owner: fixed, environment: fixed, signing: fixed };

export const newKeySchema = z.strictObject({ ...selfServiceFields, ...operatorFields, ...creationFields });
export const keyEditSchema = z.strictObject({ ...selfServiceFields, ...operatorFields, ...fixedFields });
export const ownNewKeySchema = z.strictObject({ ...selfServiceFields, apis: operatorFields.apis, ...creationFields });
export const ownKeyEditSchema = z.strictObject({ ...selfServiceFields, ...fixedFields });

export const rotationSchema = z.strictObject({
  overlap_seconds: z.number().min(0).max(MAX_OVERLAP_SECONDS).default(0).describe('How long the old key still works'),
  ...expiryFields,
  signing: signingField.optional().describe('Another way of signing, or another public key, for the new key'),
});

export const revocationSchema = z.strictObject({ reason: noteField.optional() });

export type NewKey = z.output<typeof newKeySchema>;
export type KeyEdit = z.output<typeof keyEditSchema>;
export type Rotation = z.output<typeof rotationSchema>;
