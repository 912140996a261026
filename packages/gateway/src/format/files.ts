// Puts the files that an API names into its document, so that no node needs them.
import { dirname, isAbsolute, join } from 'node:path';
import { ConclaveError, fieldPath, isJsonObject, type JsonObject, messageOf, objectAt } from '@conclave/core';
import { readSource, type Source } from '@conclave/definitions';
import { bundle } from '../openapi/bundle.ts';
import type { Path } from './issues.ts';

type OnRead = (part: Source) => void;

async function contentOf(source: Source, written: string, at: Path, onRead: OnRead): Promise<JsonObject> {
  const name = written.replaceAll('\\', '/');
  try {
    // What is read is sent to the cluster, so a definition may name only certain files.
    if (isAbsolute(name) || name.includes('://') || !/\.(json|ya?ml)$/i.test(name))
      throw new Error('expected the relative path of a .json or .yaml file');
    const part = await readSource(join(dirname(source.file), name));
    onRead(part);
    if (!isJsonObject(part.value)) throw new Error(`${part.file}: expected an object`);
    return at.at(-1) === 'openapi' ? await bundle(part, part.value, onRead) : part.value;
  } catch (error) {
    const [path, cause] = [fieldPath(at), error instanceof ConclaveError ? error.detail : messageOf(error)];
    throw new ConclaveError('unreadable_file', `${source.file}: line ${source.lineOf(path)}, ${path}: ${cause}`);
  }
}

/** `onRead` hears of each file. Throws `unreadable_file`. */
export async function withFiles(source: Source, layer: JsonObject, onRead: OnRead, at: Path = []): Promise<JsonObject> {
  const inner = async (value: unknown, ...steps: PropertyKey[]): Promise<unknown> =>
    isJsonObject(value) ? withFiles(source, value, onRead, [...at, ...steps]) : value;
  const { openapi, body_schema: body, routes, versions } = layer;
  const whole = { ...layer };
  if (typeof openapi === 'string') whole.openapi = await contentOf(source, openapi, [...at, 'openapi'], onRead);
  if (isJsonObject(body) && typeof body.schema === 'string')
    whole.body_schema = {
      ...body,
      schema: await contentOf(source, body.schema, [...at, 'body_schema', 'schema'], onRead),
    };
  if (Array.isArray(routes)) {
    const list: unknown[] = [];
    for (const [index, route] of routes.entries()) list.push(await inner(route, 'routes', index));
    whole.routes = list;
  }
  if (isJsonObject(versions) && isJsonObject(versions.list)) {
    const entries: [string, unknown][] = [];
    for (const [name, version] of Object.entries(objectAt(versions, 'list')))
      entries.push([name, await inner(version, 'versions', 'list', name)]);
    whole.versions = { ...versions, list: Object.fromEntries(entries) };
  }
  return whole;
}
