import {
  DEFINITION_ERRORS,
  editedSchema,
  queryBoolean,
  type Route,
  type RouteInput,
  route,
  WRITE_ERRORS,
  warningsOf,
} from '@conclave/admin';
import { ConclaveError, type ErrorCode, inSlices, type JsonObject } from '@conclave/core';
import {
  type DefinitionRecord,
  type Definitions,
  describeWarning,
  isOwnFormat,
  MAX_DOCUMENT_BYTES,
} from '@conclave/definitions';
import { openApiSchema } from '@conclave/gateway';
import { z } from 'zod';
import { apiIdOf, unwrapped, withApiId } from '../documents.ts';
import { EXTENSION } from '../extension/extension.ts';
import { type ImportOptions, importInSteps, withExtension } from '../oas/import.ts';
import { rulesLost } from '../oas/lost-rules.ts';
import { isOas, TYK_EXTENSION } from '../oas/names.ts';
import { deleteDefinition, newId } from './classic.ts';
import { commitInTykFormat } from './own-format.ts';
import { TYK_SCHEMAS } from './schemas.ts';
import { unknownParameters } from './unknown-parameters.ts';
import { editsToJoin, joiningQuery, versionsRoute } from './version-sets.ts';

const PATH = '/tyk/apis/oas';
const ABSENT: ErrorCode[] = ['api_not_found', 'api_not_oas'];
const EDIT_ERRORS: ErrorCode[] = [...DEFINITION_ERRORS, 'listen_path_taken', 'not_tyk_format', ...WRITE_ERRORS];

const word = z.string().trim().optional();
const choice = queryBoolean.optional();

const modeQuery = z.object({ mode: z.string().optional().describe('`public` leaves the extensions out') });

const importQuery = z.object({
  listenPath: word,
  upstreamURL: word.describe('The first of `servers` by default'),
  customDomain: word,
  authentication: z
    .union([queryBoolean, z.literal('compliant')])
    .optional()
    .describe('Enforce the `security` of the description and of each operation'),
  securityProcessingMode: z.enum(['legacy', 'compliant']).optional(),
  allowList: choice.describe('Refuse what is not described'),
  validateRequest: choice,
  mockResponse: choice.describe('Answer with the examples'),
});

function optionsOf({ authentication, ...query }: z.output<typeof importQuery>): ImportOptions {
  return authentication === 'compliant'
    ? { ...query, authentication: true, securityProcessingMode: 'compliant' }
    : { ...query, authentication };
}

function shown({ document }: DefinitionRecord, mode: string | undefined): JsonObject {
  const { [TYK_EXTENSION]: _tyk, [EXTENSION]: _ours, ...description } = document as JsonObject;
  return mode === 'public' ? description : (document as JsonObject);
}

async function stored(definitions: Definitions, id: string): Promise<DefinitionRecord> {
  const record = await definitions.get({ kind: 'api', id });
  if (!record) throw new ConclaveError('api_not_found');
  if (!isOas(record.document)) {
    const isOwn = isOwnFormat(definitions.catalogue.formats, 'api', record.document);
    throw new ConclaveError(
      'api_not_oas',
      isOwn ? "it is in Conclave's own format, which /tyk/v1/apis has as it was written" : undefined,
    );
  }
  return record;
}

function extended(written: JsonObject): JsonObject {
  const { document } = unwrapped(written);
  if (!isOas(document)) throw new ConclaveError('oas_extension_missing');
  return document;
}

function download(content: object, mode: string | undefined, id?: string): Response {
  const name = [mode === 'public' ? 'oas' : 'TykOasApiDef', ...(id ? [encodeURIComponent(id)] : [])].join('-');
  const headers = {
    'content-type': 'application/octet-stream',
    'content-disposition': `attachment;filename="${name}.json"`,
  };
  return new Response(JSON.stringify(content, null, 2), { headers });
}

function readRoutes(definitions: Definitions): Route[] {
  const all = async (mode: string | undefined): Promise<JsonObject[]> =>
    (await definitions.list('api')).filter(({ document }) => isOas(document)).map((record) => shown(record, mode));
  const reading = { method: 'GET', query: modeQuery } as const;
  return [
    route({
      ...reading,
      path: PATH,
      operationId: 'listOasApis',
      summary: 'List the OAS definitions, in order of id',
      response: z.array(openApiSchema),
      handle: ({ query }) => all(query.mode),
    }),
    route({
      ...reading,
      path: `${PATH}/export`,
      operationId: 'exportOasApis',
      summary: 'Download every OAS definition',
      response: 'application/octet-stream',
      handle: async ({ query }) => download(await all(query.mode), query.mode),
    }),
    route({
      ...reading,
      path: `${PATH}/:id`,
      operationId: 'getOasApi',
      summary: 'Read one OAS definition as it was written; its ETag serves for If-Match',
      response: openApiSchema,
      errors: ABSENT,
      async handle({ param, query }) {
        const record = await stored(definitions, param('id'));
        return Response.json(shown(record, query.mode), { headers: { etag: `"${record.revision}"` } });
      },
    }),
    route({
      ...reading,
      path: `${PATH}/:id/export`,
      operationId: 'exportOasApi',
      summary: 'Download one OAS definition',
      response: 'application/octet-stream',
      errors: ABSENT,
      handle: async ({ param, query: { mode } }) =>
        download(shown(await stored(definitions, param('id')), mode), mode, param('id')),
    }),
    versionsRoute(definitions, `${PATH}/:id/versions`, 'listOasApiVersions'),
  ];
}

function withMoreWarnings(response: { warnings?: string[] }, more: readonly string[]): object {
  return { ...response, ...warningsOf([...more, ...(response.warnings ?? [])]) };
}

/** A misspelt parameter would silently leave a feature off. */
function warningOfUnknownParameters(each: Route): Route {
  const known = Object.keys((each.query as z.ZodObject | undefined)?.shape ?? {});
  return {
    ...each,
    handle: async (input) => withMoreWarnings(await each.handle(input), unknownParameters(input.request, known)),
  };
}

function writeRoutes(definitions: Definitions): Route[] {
  async function add(input: RouteInput<z.output<typeof joiningQuery>, unknown>, document: JsonObject): Promise<object> {
    const id = apiIdOf(document) || newId(input);
    const edit = { kind: 'api', id: String(id), document: withApiId(document, id) } as const;
    return commitInTykFormat(definitions, input, edit, 'added', await editsToJoin(definitions, edit.id, input.query));
  }

  function replace(input: RouteInput<unknown, unknown>, document: JsonObject, ifRevision?: number[]): Promise<object> {
    const id = input.param('id');
    if ((apiIdOf(document) || id) !== id) throw new ConclaveError('api_id_mismatch');
    return commitInTykFormat(
      definitions,
      input,
      { kind: 'api', id, document: withApiId(document, id), mustExist: true, ifRevision },
      'modified',
    );
  }

  const writing = {
    document: TYK_SCHEMAS.OasApi,
    maxBodyBytes: MAX_DOCUMENT_BYTES,
    takesYaml: true,
    response: editedSchema,
  };
  return [
    route({
      ...writing,
      method: 'POST',
      path: PATH,
      operationId: 'addOasApi',
      retry: 'with_key',
      summary: 'Add an OAS definition, or replace the API with its id',
      query: joiningQuery,
      errors: ['oas_extension_missing', 'version_name_missing', ...EDIT_ERRORS],
      handle: (input) => add(input, extended(input.document)),
    }),
    route({
      ...writing,
      method: 'POST',
      path: `${PATH}/import`,
      operationId: 'importOasApi',
      retry: 'with_key',
      summary: 'Make an API of a plain OpenAPI 3.0, OpenAPI 3.1 or Swagger 2.0 description',
      document: openApiSchema,
      query: importQuery.extend({ apiID: word, ...joiningQuery.shape }),
      errors: ['oas_extension_present', 'version_name_missing', ...EDIT_ERRORS],
      handle: async (input) => add(input, await inSlices(importInSteps(input.document, optionsOf(input.query)))),
    }),
    route({
      ...writing,
      method: 'PUT',
      path: `${PATH}/:id`,
      operationId: 'updateOasApi',
      retry: 'with_key',
      summary: 'Replace an OAS definition',
      errors: [...ABSENT, 'oas_extension_missing', 'api_id_mismatch', ...EDIT_ERRORS],
      async handle(input) {
        await stored(definitions, input.param('id'));
        return replace(input, extended(input.document));
      },
    }),
    route({
      ...writing,
      method: 'PATCH',
      path: `${PATH}/:id`,
      operationId: 'patchOasApi',
      retry: 'with_key',
      summary: 'Replace the description of an OAS definition, and keep its extensions',
      document: openApiSchema,
      query: importQuery,
      errors: [...ABSENT, 'api_id_mismatch', ...EDIT_ERRORS],
      async handle(input) {
        const { document, revision } = await stored(definitions, input.param('id'));
        const kept = Object.entries(document ?? {}).filter(([name]) =>
          [TYK_EXTENSION, EXTENSION, 'servers'].includes(name),
        );
        const description = extended({ ...Object.fromEntries(kept), ...input.document });
        const extension = description[TYK_EXTENSION] as JsonObject;
        const patched = await inSlices(withExtension(description, extension, optionsOf(input.query)));
        const lost = TYK_EXTENSION in input.document ? [] : await inSlices(rulesLost(document ?? {}, patched));
        return withMoreWarnings(await replace(input, patched, [revision]), lost.map(describeWarning));
      },
    }),
    route({
      method: 'DELETE',
      path: `${PATH}/:id`,
      operationId: 'deleteOasApi',
      retry: 'with_key',
      summary: 'Delete one API',
      response: editedSchema,
      errors: ['api_not_found', ...WRITE_ERRORS],
      handle: (input) => deleteDefinition(definitions, input, 'api'),
    }),
  ];
}

/** These routes go before the classic routes, which would take `oas` for an id. */
export function oasRoutes(definitions: Definitions): Route[] {
  return [...readRoutes(definitions), ...writeRoutes(definitions).map(warningOfUnknownParameters)];
}
