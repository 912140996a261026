// Fields that tenants, owners, keys and admin tokens have in common.
import { z } from 'zod';

const MAX_METADATA_BYTES = 4096;
const LAST_MOMENT = Date.UTC(9999, 11, 31, 23, 59, 59, 999);

export const tenantIdField = z
  .string()
  .regex(/^\w[\w.:@-]{0,63}$/, 'expected 1 to 64 letters, digits and _ . : @ -, the first no punctuation');

export const ownerIdField = z
  .string()
  .regex(/^\w[\w.:@|+=-]{0,127}$/, 'expected 1 to 128 letters, digits and _ . : @ | + = -, the first no punctuation');

export const definitionIdField = z.string().min(1).max(200);

/** Counts characters, not UTF-16 units. */
export const nameField = z
  .string()
  .trim()
  .refine((name) => /^[^\p{Cc}\p{Cs}]{1,100}$/u.test(name), 'expected 1 to 100 characters, and no control character');

export const noteField = z.string().max(1000);

/** Not `z.record`, which would drop a field named `__proto__`. */
export const metadataField = z
  .custom<Record<string, unknown>>((value) => z.core.util.isPlainObject(value), 'expected an object')
  .refine(
    (value) => Buffer.byteLength(JSON.stringify(value)) <= MAX_METADATA_BYTES,
    `is over ${MAX_METADATA_BYTES} bytes`,
  )
  .meta({ type: 'object' });

/** As Unix milliseconds. */
export const momentField = z.iso
  .datetime({ offset: true, error: 'expected a time such as 2030-01-31T12:00:00Z' })
  .transform((text) => Math.min(Date.parse(text), LAST_MOMENT));

export const lifetimeField = z
  .number()
  .positive()
  .max(100 * 366 * 86_400);

export function isoOf(moment: number | undefined): string | null {
  return moment === undefined ? null : new Date(moment).toISOString();
}
