import { ConclaveError, isNestedTooDeep, MAX_JSON_DEPTH } from '@conclave/core';
import type { Call } from './call.ts';

/** The longest body that is held for a rule to look into. */
export const MAX_INSPECTED_BYTES = 16 * 1024 * 1024;

export async function bodyText({ exchange }: Call): Promise<string> {
  return new TextDecoder().decode(await exchange.readBody(MAX_INSPECTED_BYTES));
}

/** Throws `body_not_json`. */
export function parseJsonBody(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new ConclaveError('body_not_json');
  }
  if (isNestedTooDeep(value))
    throw new ConclaveError('body_not_json', `it is nested deeper than ${MAX_JSON_DEPTH} levels`);
  return value;
}
