// The extension's schema takes most values as plain text, since the classic view shows them as written. They are parsed
// here.

import { ConclaveError, hasCode, validate } from '@conclave/core';
import type { HeaderEdits } from '@conclave/gateway';
import { z } from 'zod';
import { readEdits, toRemove, toSet } from '../../classic/headers.ts';
import { headerMap, type OperationRules } from '../extension.ts';
import { TYK_EXTENSION } from '../names.ts';

/** A field of the extension, by its path. */
export const fieldName = (path: string): string => `${TYK_EXTENSION}.${path}`;

/** Gives what `schema` makes of the value at `path` in the extension, or throws `invalid_definition`. */
export function parseField<Value>(path: string, schema: z.ZodType<Value>, value: unknown): Value {
  const name = fieldName(path);
  return validate(z.object({ [name]: schema }), { [name]: value }, 'invalid_definition')[name] as Value;
}

/** Runs every reader, so that one error names the invalid fields of all. */
export function readAll<Results extends object>(
  readers: { readonly [Name in keyof Results]: () => Results[Name] },
): Results {
  const details: unknown[] = [];
  const results = Object.entries<() => unknown>(readers).map(([name, read]) => {
    try {
      return [name, read()];
    } catch (error) {
      if (!hasCode(error, 'invalid_definition')) throw error;
      return [name, details.push(error.detail)];
    }
  });
  if (details.length > 0) throw new ConclaveError('invalid_definition', details.join('; '));
  return Object.fromEntries(results);
}

export function readHeaderEdits(
  path: string,
  { add, remove }: OperationRules['transformRequestHeaders'],
): HeaderEdits | undefined {
  return readEdits(parseField(`${path}.add`, toSet, headerMap(add)), parseField(`${path}.remove`, toRemove, remove));
}
