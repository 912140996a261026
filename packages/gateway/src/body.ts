import { ConclaveError, isNestedTooDeep } from '@conclave/core';
import type { Call } from './call.ts';

export async function bodyText({ exchange, bounds }: Call): Promise<string> {
  return new TextDecoder().decode(await exchange.readBody(bounds.maxBytes));
}

/** Throws `body_not_json`. */
export function parseJsonBody(text: string, maxDepth: number): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new ConclaveError('body_not_json');
  }
  if (isNestedTooDeep(value, maxDepth))
    throw new ConclaveError('body_not_json', `it is nested deeper than ${maxDepth} levels`);
  return value;
}
