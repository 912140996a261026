import { z } from 'zod';
import { IMPORT_FORMATS, type ImportFormat, lookupOf } from '../import-formats.ts';
import { newKeySchema } from '../native/fields.ts';
import { momentField, nameField, tenantIdField } from '../storage/fields.ts';

export const MAX_IMPORT_ROWS = 1000;

const encoding = z.enum(['text', 'hex', 'base64']).default('text');

/** 32 bytes as hex, base64 or base64url, and as PostgreSQL prints a `bytea`. */
const digestField = z
  .string()
  .trim()
  .transform((text, context) => {
    const hex = /^(?:\\x|0x)?([0-9a-f]{64})$/i.exec(text)?.[1];
    if (hex) return hex.toLowerCase();
    if (/^[\w+/-]{43}=?$/.test(text)) return Buffer.from(text, 'base64').toString('hex');
    context.addIssue({ code: 'custom', message: 'expected 32 bytes in hex or base64' });
    return z.NEVER;
  });

export const importRowSchema = newKeySchema.omit({ signing: true, expires_in_seconds: true }).extend({
  tenant: tenantIdField,
  name: nameField.optional(),
  hash: digestField,
  key_id: z.string().min(1).max(256).optional().describe('The id inside the key, in the formats that have one'),
  prefix: z.string().min(1).max(32).optional().describe('What the key starts with'),
  salt: z.string().max(512).optional(),
  last_four: z.string().max(4).optional(),
  status: z.enum(['active', 'disabled', 'revoked']).default('active'),
  created_at: momentField.optional(),
});

export const importSchema = z
  .strictObject({
    format: z.enum(IMPORT_FORMATS),
    secret: z.string().min(1).max(4096).optional().describe('The HMAC key, for `hmac-sha256`'),
    secret_encoding: encoding,
    salt_encoding: encoding,
    checksum_length: z.int().min(0).max(64).default(6).describe('Characters after the secret, for `prefixed`'),
    create_tenants: z.boolean().default(false).describe('A tenant that does not exist is made with its first key'),
    dry_run: z.boolean().default(false),
    // Each row is validated by itself, so that a bad one stops no other.
    rows: z
      .array(z.unknown().meta({ $ref: '#/components/schemas/ImportedKey' }))
      .max(MAX_IMPORT_ROWS)
      .describe('Each has `tenant`, `hash`, and any field of a new key'),
  })
  .refine(({ format, secret }) => (format === 'hmac-sha256') === (secret !== undefined), {
    path: ['secret'],
    error: 'goes with the format hmac-sha256, which needs it',
  });

const identitySchema = z.object(importRowSchema.pick({ hash: true, key_id: true, prefix: true }).shape);

/** What two rows for one key have in common, however its hash is written. Undefined where the row does not say. */
export function identityOf(format: ImportFormat, row: unknown): { lookup: string; digest: string } | undefined {
  const { hash: digest, key_id: id, prefix } = identitySchema.safeParse(row).data ?? {};
  return digest ? { lookup: lookupOf(format, { prefix: bare(prefix), id, digest }), digest } : undefined;
}

/** The prefix without its trailing separator. */
export const bare = (prefix: string | undefined): string | undefined => prefix?.replace(/[_.]$/, '');

export type ImportRow = z.output<typeof importRowSchema>;
export type Import = z.output<typeof importSchema>;
