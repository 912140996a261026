import { hash, randomUUID } from 'node:crypto';
import { ConclaveError, type ErrorCode, inSlices, type JsonObject, type Steps } from '@conclave/core';
import {
  classicApiSchema,
  classicFormInSteps,
  type DefinitionRecord,
  type Definitions,
  describeWarning,
  type Edit,
  type Edited,
  isOas,
  type Kind,
  kinds,
  MAX_DOCUMENT_BYTES,
  policySchema,
  unwrapped,
  type Version,
} from '@conclave/definitions';
import { z } from 'zod';
import { type Route, type RouteInput, route, warningsField, warningsOf } from '../route.ts';
import { joining, joiningQuery, leaving, versionsRoute } from './version-sets.ts';

interface Collection {
  readonly kind: Kind;
  /** Its segment in a path. */
  readonly plural: string;
  /** In operation ids and summaries. */
  readonly title: string;
  readonly schema: z.ZodType;
  readonly idMismatch: ErrorCode;
  readonly refusals: readonly ErrorCode[];
}

export const DEFINITION_ERRORS: ErrorCode[] = ['invalid_definition', 'unsupported_definition'];
export const WRITE_ERRORS: ErrorCode[] = [
  'stale_write',
  'master_unavailable',
  'master_busy',
  'write_too_slow',
  'definitions_recovering',
];

const COLLECTIONS: readonly Collection[] = [
  {
    kind: 'api',
    plural: 'apis',
    title: 'Api',
    schema: classicApiSchema,
    idMismatch: 'api_id_mismatch',
    refusals: [...DEFINITION_ERRORS, 'listen_path_taken'],
  },
  {
    kind: 'policy',
    plural: 'policies',
    title: 'Policy',
    schema: policySchema,
    idMismatch: 'policy_id_mismatch',
    refusals: DEFINITION_ERRORS,
  },
];

export const editedSchema = z.object({
  status: z.literal('ok'),
  action: z.enum(['added', 'modified', 'deleted']),
  key: z.string(),
  revision: z.int(),
  ...warningsField,
});

export const historySchema = z.object({
  items: z.array(
    z.object({ revision: z.int(), updated_at: z.string(), actor: z.string(), document: z.looseObject({}).nullable() }),
  ),
});

const rollbackSchema = z.strictObject({
  revision: z.int().min(1).optional().describe('One from its history; the version before the present one by default'),
});

export function definitionRoutes(definitions: Definitions): Route[] {
  const routes = COLLECTIONS.flatMap((collection) => [
    ...readRoutes(definitions, collection),
    ...writeRoutes(definitions, collection),
  ]);
  return [...routes, versionsRoute(definitions, '/tyk/apis/:id/versions', 'listApiVersions')];
}

function* inClassicForm(kind: Kind, records: readonly DefinitionRecord[]): Steps<(JsonObject | null)[]> {
  const forms: (JsonObject | null)[] = [];
  for (const { document } of records)
    forms.push(kind === 'api' && document && isOas(document) ? yield* classicFormInSteps(document) : document);
  return forms;
}

function readRoutes(definitions: Definitions, { kind, plural, title, schema }: Collection): Route[] {
  const { notFound } = kinds[kind];
  return [
    route({
      method: 'GET',
      path: `/tyk/${plural}`,
      operationId: `list${title}Definitions`,
      summary: `List the ${plural}, in order of id`,
      response: z.array(schema),
      handle: async () => inSlices(inClassicForm(kind, await definitions.list(kind))),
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
        const [document] = await inSlices(inClassicForm(kind, [record]));
        return Response.json(document, { headers: { etag: `"${record.revision}"` } });
      },
    }),
    route({
      method: 'GET',
      path: `/tyk/v1/${plural}/:id/history`,
      operationId: `get${title}History`,
      summary: `List the last versions of one ${kind}, newest first`,
      response: historySchema,
      errors: [notFound],
      async handle({ param }) {
        const versions = await definitions.history({ kind, id: param('id') });
        if (versions.length === 0) throw new ConclaveError(notFound);
        return { items: versions.map(({ format: _, ...version }) => version) };
      },
    }),
  ];
}

function writeRoutes(
  definitions: Definitions,
  { kind, plural, title, schema, idMismatch, refusals }: Collection,
): Route[] {
  const { idField, notFound } = kinds[kind];
  const withId = (id: unknown, document: JsonObject): Edit => {
    if (kind === 'api' && isOas(document)) throw new ConclaveError('api_is_oas');
    return { kind, id: String(id), document: { ...document, [idField]: id } };
  };
  const sent = ({ document }: RouteInput<unknown, unknown>): JsonObject =>
    kind === 'api' ? unwrapped(document).document : document;
  const underPath = (call: RouteInput<unknown, unknown>): Edit => {
    const { param } = call;
    const document = sent(call);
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
      summary: `Add one ${kind}, or replace the one with its id; an id is drawn where ${idField} is empty`,
      errors: [...refusals, ...WRITE_ERRORS],
      query: kind === 'api' ? joiningQuery : undefined,
      async handle(call) {
        const edit = withId(sent(call)[idField] || newId(call), sent(call));
        return commitEdit(
          definitions,
          call,
          edit,
          'added',
          call.query ? await joining(definitions, edit.id, call.query) : [],
        );
      },
    }),
    route({
      ...writing,
      method: 'POST',
      path: `/tyk/${plural}/:id`,
      operationId: `add${title}WithId`,
      summary: `Add or replace the ${kind} with this id`,
      errors: [idMismatch, ...refusals, ...WRITE_ERRORS],
      handle: (call) => commitEdit(definitions, call, underPath(call), 'added'),
    }),
    route({
      ...writing,
      method: 'PUT',
      path: `/tyk/${plural}/:id`,
      operationId: `update${title}`,
      summary: `Replace one ${kind}`,
      errors: [notFound, idMismatch, ...refusals, ...WRITE_ERRORS],
      async handle(call) {
        const edit = { ...underPath(call), mustExist: true };
        if (kind === 'api' && isOas((await definitions.get(edit))?.document)) throw new ConclaveError('api_is_oas');
        return commitEdit(definitions, call, edit, 'modified');
      },
    }),
    route({
      method: 'DELETE',
      path: `/tyk/${plural}/:id`,
      operationId: `delete${title}`,
      summary: `Delete one ${kind}`,
      response: editedSchema,
      errors: [notFound, ...WRITE_ERRORS],
      handle: (call) => deleteDefinition(definitions, call, kind),
    }),
    route({
      method: 'POST',
      path: `/tyk/v1/${plural}/:id/rollback`,
      operationId: `rollBack${title}`,
      summary: `Bring back an earlier version of one ${kind}, also of a deleted one, as a new revision`,
      body: rollbackSchema,
      response: editedSchema.extend({ restored_revision: z.int() }),
      errors: [notFound, 'revision_not_found', ...refusals, ...WRITE_ERRORS],
      async handle(call) {
        const ref = { kind, id: call.param('id') };
        const versions = await definitions.history(ref);
        const [current] = versions;
        if (!current) throw new ConclaveError(notFound);
        const { document, revision } = versionToRestore(versions, call.body.revision);
        const edit = {
          ...ref,
          document,
          restores: revision,
          ...(current.document && { ifRevision: [current.revision] }),
        };
        const answer = await commitEdit(definitions, call, edit, current.document ? 'modified' : 'added');
        return { ...answer, restored_revision: revision };
      },
    }),
  ];
}

function versionToRestore(versions: readonly Version[], wanted: number | undefined): Version {
  const kept = versions.filter(({ document }) => document);
  const found = kept.find((version) => (wanted === undefined ? version !== versions[0] : version.revision === wanted));
  if (found) return found;
  throw new ConclaveError('revision_not_found', `it has ${kept.map(({ revision }) => revision).join(', ') || 'none'}`);
}

export async function deleteDefinition(
  definitions: Definitions,
  call: RouteInput<unknown, unknown>,
  kind: Kind,
): Promise<object> {
  const id = call.param('id');
  const others = kind === 'api' ? await leaving(definitions, id) : [];
  return commitEdit(definitions, call, { kind, id, document: null, mustExist: true }, 'deleted', others);
}

const LIST_DROPPED = 'The plan no longer lists APIs, so its keys may open every API of their tenant';

/** Makes one edit under the request's `If-Match`, together with `others`, and gives Tyk's answer to it. */
export async function commitEdit(
  definitions: Definitions,
  { author, request, bodyWarnings }: RouteInput<unknown, unknown>,
  edit: Edit,
  action: Edited['action'],
  others: readonly Edit[] = [],
): Promise<object> {
  const listsApis = (): boolean | undefined =>
    edit.kind === 'policy' ? definitions.catalogue.model('policy', edit.id)?.gives.access : undefined;
  const hadList = listsApis();
  const edits = [{ ...edit, ...preconditionOf(request.headers.get('if-match')) }, ...others];
  const outcome = await definitions.edit({ source: 'api', edits }, author);
  const { position } = outcome;
  const own = outcome.definitionWarnings.filter(({ id }) => id === edit.id);
  const warnings = [...outcome.warnings, ...[...bodyWarnings, ...own].map(describeWarning)];
  if (hadList && listsApis() === false) warnings.push(LIST_DROPPED);
  return { key: edit.id, status: 'ok', action, revision: position.revision, ...warningsOf(warnings) };
}

function preconditionOf(ifMatch: string | null): Pick<Edit, 'mustExist' | 'ifRevision'> {
  if (ifMatch === null) return {};
  if (ifMatch === '*') return { mustExist: true };
  return { ifRevision: ifMatch.split(',').map((tag) => Number(/^\s*"?(\d+)"?\s*$/.exec(tag)?.[1] ?? 0)) };
}

/** A repeat under one idempotency key must name the definition that the first request made. */
export function newId({ author }: RouteInput<unknown, unknown>): string {
  return hash('sha256', author.idempotencyId ?? randomUUID()).slice(0, 32);
}
