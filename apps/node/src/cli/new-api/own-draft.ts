// An API from a file in our own format.
import { parse } from 'node:path';
import { isJsonObject, type JsonObject, listOf, objectAt } from '@conclave/core';
import { escapeVariables } from '@conclave/gateway';
import { type AddOptions, type Draft, keyCommandFor, OPEN } from './draft.ts';

/** The long form keeps its other settings. */
function withTarget(upstream: unknown, url: string): unknown {
  if (!isJsonObject(upstream) || 'api' in upstream) return url;
  const { targets: _targets, sticky: _sticky, ...settings } = upstream;
  return { ...settings, url };
}

/** Flags prevail over the file. */
function withFlags(document: JsonObject, options: AddOptions): JsonObject {
  const { path, target, name, domain, tenant, shared, keyless } = options;
  const texts = Object.entries({ name, tenant, host: domain, path });
  return {
    ...document,
    ...Object.fromEntries(texts.flatMap(([field, text]) => (text ? [[field, escapeVariables(text)]] : []))),
    ...(target && { upstream: withTarget(document.upstream, escapeVariables(target)) }),
    ...(shared && { shared }),
    ...(keyless && { auth: 'none' }),
  };
}

function accessOf(id: string, document: JsonObject): string {
  const { auth = 'key', tenant } = document;
  const versions = Object.values(objectAt(document, 'versions', 'list'));
  const routes = [document, ...versions].flatMap((layer) => listOf(objectAt(layer).routes));
  const isUniform = [...versions, ...routes].every((layer) => (objectAt(layer).auth ?? auth) === auth);
  if (isUniform && auth === 'none') return OPEN;
  if (isUniform && auth === 'key') return `It needs a key: ${keyCommandFor(id, tenant)}`;
  return `Its auth says who may call it${isUniform ? '' : ', except where a route or a version has its own'}.`;
}

export function ownDraftOf(written: JsonObject, file: string, options: AddOptions): Draft {
  const id = options.id ?? written.id ?? parse(file).name;
  const document = withFlags({ ...written, id }, options);
  return { id: String(id), format: 'conclave', document, path: document.path, access: accessOf(String(id), document) };
}
