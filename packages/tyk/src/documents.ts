// Reads and edits the fields that classic and OAS definitions both have.
import { isJsonObject, type JsonObject, objectAt, withValue } from '@conclave/core';
import { isOas, TYK_EXTENSION } from './oas/names.ts';

/** The fields that make a definition the base of a version set, and that both formats name alike. */
export interface VersionSetFields {
  readonly name: string;
  readonly default: string;
  /** API ids by the name of the version. */
  readonly versions: ReadonlyMap<string, string>;
}

/** Tyk's dashboard exports a definition under `api_definition`, and an OAS one also under `oas`. `at` is that name. */
export function unwrapped<Written>(written: Written): { document: Written | JsonObject; at: string } {
  const wrapper: JsonObject = isJsonObject(written) && !('proxy' in written) && !isOas(written) ? written : {};
  const at = isOas(wrapper.oas) ? 'oas' : 'api_definition';
  const document = wrapper[at];
  return isJsonObject(document) ? { document, at } : { document: written, at: '' };
}

export function apiIdOf(document: JsonObject): unknown {
  return isOas(document) ? objectAt(document, TYK_EXTENSION, 'info').id : document.api_id;
}

/** Also for a policy. */
export function orgIdOf(document: JsonObject): unknown {
  return isOas(document) ? objectAt(document, TYK_EXTENSION, 'info').orgId : document.org_id;
}

export function withApiId(document: JsonObject, id: unknown): JsonObject {
  return withValue(document, isOas(document) ? [TYK_EXTENSION, 'info', 'id'] : ['api_id'], id);
}

export function withVersionSet(document: JsonObject, { versions, ...names }: VersionSetFields): JsonObject {
  const path = isOas(document) ? [TYK_EXTENSION, 'info', 'versioning'] : ['definition'];
  const before = objectAt(document, ...path);
  return withValue(document, path, {
    ...before,
    enabled: true,
    ...names,
    location: before.location || 'header',
    key: before.key || 'x-api-version',
    versions: isOas(document) ? [...versions].map(([name, id]) => ({ name, id })) : Object.fromEntries(versions),
  });
}
