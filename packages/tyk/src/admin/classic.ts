// Tyk's routes for classic definitions and policies.

import { hash, randomUUID } from 'node:crypto';
import {
  COLLECTIONS,
  type Collection,
  commitEdit,
  editedSchema,
  type Route,
  type RouteInput,
  route,
  WRITE_ERRORS,
} from '@conclave/admin';
import { ConclaveError, inSlices, type JsonObject, type Steps } from '@conclave/core';
import {
  type DefinitionRecord,
  type Definitions,
  type Edit,
  isOwnFormat,
  type Kind,
  kinds,
  MAX_DOCUMENT_BYTES,
} from '@conclave/definitions';
import { z } from 'zod';
import { unwrapped } from '../documents.ts';
import { isOas } from '../oas/names.ts';
import { classicFormInSteps } from '../oas/view/index.ts';
import { classicViewOf, commitInTykFormat, policyViewOf } from './own-format.ts';
import { TYK_SCHEMAS } from './schemas.ts';
import { editsToJoin, editsToLeave, joiningQuery, versionsRoute } from './version-sets.ts';

const DOCUMENTS = {
  api: { schema: TYK_SCHEMAS.ClassicApi, idField: 'api_id', idMismatch: 'api_id_mismatch' },
  policy: { schema: TYK_SCHEMAS.Policy, idField: 'id', idMismatch: 'policy_id_mismatch' },
} as const;

export function classicRoutes(definitions: Definitions): Route[] {
  const routes = COLLECTIONS.flatMap((collection) => [
    ...readRoutes(definitions, collection),
    ...writeRoutes(definitions, collection),
  ]);
  return [...routes, versionsRoute(definitions, '/tyk/apis/:id/versions', 'listApiVersions')];
}

function* inClassicForm(
  { catalogue }: Definitions,
  kind: Kind,
  records: readonly DefinitionRecord[],
): Steps<(JsonObject | null)[]> {
  const forms: (JsonObject | null)[] = [];
  for (const { id, document } of records) {
    if (document && isOwnFormat(catalogue.formats, kind, document))
      forms.push(
        kind === 'api'
          ? classicViewOf(document, catalogue.model(kind, id))
          : policyViewOf(document, catalogue.model('policy', id)),
      );
    else forms.push(kind === 'api' && document && isOas(document) ? yield* classicFormInSteps(document) : document);
    yield;
  }
  return forms;
}

function readRoutes(definitions: Definitions, { kind, plural, title }: Collection): Route[] {
  const { schema } = DOCUMENTS[kind];
  const { notFound } = kinds[kind];
  return [
    route({
      method: 'GET',
      path: `/tyk/${plural}`,
      operationId: `list${title}Definitions`,
      summary: `List the ${plural}, in order of id`,
      response: z.array(schema),
      handle: async () => inSlices(inClassicForm(definitions, kind, await definitions.list(kind))),
    }),
    route({
      method: 'GET',
      path: `/tyk/${plural}/:id`,
      operationId: `get${title}`,
      summary: `Read one ${kind} as it was written; its ETag serves for If-Match`,
      response: schema,
      errors: [notFound],
      async handle({ param }) {
        const record = await definitions.get({ kind, id: param('id') });
        if (!record) throw new ConclaveError(notFound);
        const [document] = await inSlices(inClassicForm(definitions, kind, [record]));
        return Response.json(document, { headers: { etag: `"${record.revision}"` } });
      },
    }),
  ];
}

function writeRoutes(definitions: Definitions, { kind, plural, title, errors }: Collection): Route[] {
  const { schema, idField, idMismatch } = DOCUMENTS[kind];
  const { notFound } = kinds[kind];
  const withId = (id: unknown, document: JsonObject): Edit => {
    if (kind === 'api' && isOas(document)) throw new ConclaveError('api_is_oas');
    return { kind, id: String(id), document: { ...document, [idField]: id } };
  };
  const sent = ({ document }: RouteInput<unknown, unknown>): JsonObject =>
    kind === 'api' ? unwrapped(document).document : document;
  const underPath = (input: RouteInput<unknown, unknown>): Edit => {
    const { param } = input;
    const document = sent(input);
    if ((document[idField] || param('id')) !== param('id')) throw new ConclaveError(idMismatch);
    return withId(param('id'), document);
  };
  const writing = { document: schema, maxBodyBytes: MAX_DOCUMENT_BYTES, response: editedSchema };
  return [
    route({
      ...writing,
      method: 'POST',
      path: `/tyk/${plural}`,
      operationId: `add${title}`,
      retry: 'with_key',
      summary: `Add one ${kind}, or replace the one with its id; an id is drawn where ${idField} is empty`,
      errors: [...errors, 'not_tyk_format', ...WRITE_ERRORS],
      query: kind === 'api' ? joiningQuery : undefined,
      async handle(input) {
        const edit = withId(sent(input)[idField] || newId(input), sent(input));
        return commitInTykFormat(
          definitions,
          input,
          edit,
          'added',
          input.query ? await editsToJoin(definitions, edit.id, input.query) : [],
        );
      },
    }),
    route({
      ...writing,
      method: 'POST',
      path: `/tyk/${plural}/:id`,
      operationId: `add${title}WithId`,
      retry: 'with_key',
      summary: `Add or replace the ${kind} with this id`,
      errors: [idMismatch, ...errors, 'not_tyk_format', ...WRITE_ERRORS],
      handle: (input) => commitInTykFormat(definitions, input, underPath(input), 'added'),
    }),
    route({
      ...writing,
      method: 'PUT',
      path: `/tyk/${plural}/:id`,
      operationId: `update${title}`,
      retry: 'with_key',
      summary: `Replace one ${kind}`,
      errors: [notFound, idMismatch, ...errors, 'not_tyk_format', ...WRITE_ERRORS],
      async handle(input) {
        const edit = { ...underPath(input), mustExist: true };
        if (kind === 'api' && isOas((await definitions.get(edit))?.document)) throw new ConclaveError('api_is_oas');
        return commitInTykFormat(definitions, input, edit, 'modified');
      },
    }),
    route({
      method: 'DELETE',
      path: `/tyk/${plural}/:id`,
      operationId: `delete${title}`,
      retry: 'with_key',
      summary: `Delete one ${kind}`,
      response: editedSchema,
      errors: [notFound, ...WRITE_ERRORS],
      handle: (input) => deleteDefinition(definitions, input, kind),
    }),
  ];
}

export async function deleteDefinition(
  definitions: Definitions,
  input: RouteInput<unknown, unknown>,
  kind: Kind,
): Promise<object> {
  const id = input.param('id');
  const others = kind === 'api' ? await editsToLeave(definitions, id) : [];
  return commitEdit(definitions, input, { kind, id, document: null, mustExist: true }, 'deleted', others);
}

/** A repeat under one idempotency key must name the definition that the first request made. */
export function newId({ author }: RouteInput<unknown, unknown>): string {
  return hash('sha256', author.idempotencyId ?? randomUUID()).slice(0, 32);
}
