import { isJsonObject } from '@conclave/core';

export const TYK_EXTENSION = 'x-tyk-api-gateway';

export function isOas(document: unknown): boolean {
  return isJsonObject(document) && isJsonObject(document[TYK_EXTENSION]);
}
