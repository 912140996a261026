import { ConclaveError, inSlices, type JsonObject } from '@conclave/core';
import type { RuleSubject } from '@conclave/gateway';
import { standardCompat } from '../compat.ts';
import { importOpenApi } from './import.ts';
import { readOasApi } from './read/api.ts';

interface Sent {
  readonly method?: string;
  readonly path?: string;
  readonly query?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

export const OPTIONS = { apiID: 'pets', upstreamURL: 'http://127.0.0.1:9', validateRequest: true };

/** A definition with one POST, which is validated. */
export function imported(operation = {}, fields = {}, path = '/pets/{id}'): JsonObject {
  const paths = { [path]: { post: { operationId: 'op', ...operation } } };
  return importOpenApi({ openapi: '3.0.3', info: { title: 'Pets' }, paths, ...fields }, OPTIONS);
}

export const to = (name: string): JsonObject => ({ $ref: `#/components/schemas/${name}` });

export const withBody = (schema: unknown, fields?: JsonObject): JsonObject =>
  imported({ requestBody: { content: { 'application/json': { schema } } } }, fields);

export const posting = (body: string, type = 'application/json'): Sent => ({ headers: { 'content-type': type }, body });

export function requestTo(method: string, path: string): RuleSubject {
  const form = { whole: path, rest: path };
  return { method, paths: { sent: form, decoded: form } };
}

export function faultOf(document: JsonObject, sent: Sent): Promise<string | undefined> {
  const { method = 'POST', path = '/pets/1', query = '', headers = {}, body = '' } = sent;

  const match = readOasApi(document, standardCompat).features.validation?.operations.match(requestTo(method, path));
  if (!match) throw new Error(`${method} ${path} is not validated`);
  return match.value.errorIn({
    path: match.values,
    query,
    header: (name) => [headers[name] ?? []].flat(),
    run: inSlices,
    cookie: () => [],
    isEmpty: async () => body === '',
    text: async () => body,
    json: () => new Response(body).json().catch(() => Promise.reject(new ConclaveError('body_not_json'))),
  });
}
