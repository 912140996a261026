// An API in Tyk's format, from flags, a description or a file.
import { parse } from 'node:path';
import { isJsonObject, type JsonObject, objectAt, withValue } from '@conclave/core';
import {
  apiIdOf,
  classicFormOf,
  EXTENSION,
  hasSecurity,
  importOpenApi,
  isOas,
  TYK_EXTENSION,
  withApiId,
} from '@conclave/tyk';
import { Failure } from '../failure.ts';
import { type AddOptions, type Draft, keyCommandFor, OPEN } from './draft.ts';

const slugOf = (text = ''): string => (text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? []).join('-');

export function fromFlags({ path, target, id }: AddOptions): JsonObject {
  if (!path || !target) throw new Failure('give a file, or both --path and --target');
  const api_id = id ?? (slugOf(path) || 'root');
  return { api_id, name: api_id, proxy: { strip_listen_path: true } };
}

export function fromDescription(description: JsonObject, file: string, options: AddOptions): JsonObject {
  const title = isJsonObject(description.info) ? String(description.info.title ?? '') : '';
  const apiID = options.id ?? (slugOf(options.path) || slugOf(title) || parse(file).name);
  return importOpenApi(description, {
    apiID,
    listenPath: options.path ?? `/${apiID}/`,
    upstreamURL: options.target,
    ...(!options.keyless && hasSecurity(description) && { authentication: true, securityProcessingMode: 'compliant' }),
    validateRequest: options.validate,
    mockResponse: options.mock,
  });
}

/** Flags prevail over the file. */
function withFlags(document: JsonObject, options: AddOptions): JsonObject {
  const { path, target, name, domain, tenant, keyless, shared } = options;
  const oas = isOas(document);
  const fields: [classic: string, oas: string, value: unknown][] = [
    ['proxy.listen_path', 'server.listenPath.value', path],
    ['proxy.target_url', 'upstream.url', target],
    ['name', 'info.name', name],
    ['org_id', 'info.orgId', tenant],
    ['domain', 'server.customDomain', domain && (oas ? { enabled: true, name: domain } : domain)],
    ['use_keyless', 'server.authentication.enabled', keyless && !oas],
  ];
  let changed = shared ? withValue(document, [EXTENSION, 'shared'], true) : document;
  for (const [inClassic, inOas, value] of fields) {
    const location = oas ? `${TYK_EXTENSION}.${inOas}` : inClassic;
    if (value !== undefined) changed = withValue(changed, location.split('.'), value);
  }
  return changed;
}

export function tykDraftOf(definition: JsonObject, file: string, options: AddOptions): Draft {
  const id = options.id ?? String(apiIdOf(definition) || parse(file).name);
  const document = withFlags(withApiId(definition, id), options);
  const { proxy, use_keyless } = isOas(document) ? classicFormOf(document) : document;
  const { perOperation } = objectAt(document, TYK_EXTENSION, 'server', 'authentication');
  const needs = perOperation ? 'All but its public operations need' : 'It needs';
  return {
    id,
    format: isOas(document) ? 'tyk-oas' : 'tyk',
    document,
    path: objectAt(proxy).listen_path,
    access: use_keyless ? OPEN : `${needs} a key: ${keyCommandFor(id, options.tenant)}`,
  };
}
