// APIs of every format, each as it was written.
import { ConclaveError, type JsonObject } from '@conclave/core';
import {
  type Api,
  type DefinitionRecord,
  type Definitions,
  type Edit,
  formatOf,
  isOpen,
  isOwnFormat,
  MAX_DOCUMENT_BYTES,
  unwrap,
  variantsOf,
} from '@conclave/definitions';
import { z } from 'zod';
import { documentOf, type Route, type RouteInput, route, warningsField } from '../route.ts';
import { definitionPageQuery, definitionPageSchemaOf, pageOfDefinitions } from './definition-pages.ts';
import { commitEdit, DEFINITION_ERRORS, WRITE_ERRORS } from './definitions.ts';

const PATH = '/tyk/v1/apis';

export const apiSummarySchema = z.object({
  id: z.string(),
  name: z.string(),
  format: z.enum(['conclave', 'tyk', 'tyk-oas']),
  tenant: z.string().nullable(),
  shared: z.boolean(),
  host: z.string().nullable(),
  path: z.string(),
  upstream: z.string().describe('The first target, as it was written'),
  auth: z.array(z.string()).describe('The methods; empty for an open API'),
  access: z.enum(['protected', 'partly_open', 'open']).describe('Over all its versions and routes'),
  internal: z.boolean().describe('Only another API reaches it'),
  active: z.boolean(),
  revision: z.int(),
});
type Summary = z.output<typeof apiSummarySchema>;

const writtenSchema = z.object({
  id: z.string(),
  action: z.enum(['added', 'modified', 'deleted']),
  revision: z.int(),
  ...warningsField,
});

export interface ApiRouteOptions {
  readonly definitions: Definitions;
  /** What must change when an API is deleted. */
  editsToLeave(id: string): Promise<Edit[]>;
  /** The JSON Schema of our own format. */
  jsonSchema(): object;
  /** Where a document has its format, host, path and first target. They are not read from the model, which may hold secrets. */
  placesOf(document: JsonObject, isOwn: boolean): Pick<Summary, 'format' | 'host' | 'path' | 'upstream'>;
  targetsOf(document: JsonObject): string[];
}

function accessOf(api: Api): Summary['access'] {
  const open = variantsOf(api).map(({ auth, tls }) => isOpen(auth) && !tls.clientCertificates);
  return open.includes(true) ? (open.includes(false) ? 'partly_open' : 'open') : 'protected';
}

function summaryOf({ id, document, revision }: DefinitionRecord, { definitions, placesOf }: ApiRouteOptions): Summary {
  const api = definitions.catalogue.model('api', id);
  const isOwn = isOwnFormat(definitions.catalogue.formats, 'api', document);
  const methods =
    api?.auth.requirements.flatMap(({ methods }) => methods.map((name) => (name === 'token' ? 'key' : name))) ?? [];
  return {
    id,
    name: api?.name || id,
    ...placesOf(document ?? {}, isOwn),
    tenant: api?.orgId || null,
    shared: api?.shared ?? false,
    auth: [...new Set([...methods, ...(api?.tls.clientCertificates ? ['mtls'] : [])])],
    access: api ? accessOf(api) : 'protected',
    internal: api?.internal ?? false,
    active: api?.active ?? false,
    revision,
  };
}

export function apiRoutes(options: ApiRouteOptions): Route[] {
  const { definitions } = options;
  const schema = documentOf('AnyApi');
  const { formats } = definitions.catalogue;

  /** `kind` may be left out, and so may the id where the path has it. */
  function editOf({ document: sent }: RouteInput<unknown, unknown>, idInPath?: string) {
    const unwrapped = unwrap(formats, 'api', sent);
    const written = formatOf(formats, 'api', { ...unwrapped, kind: 'api' }).name
      ? { kind: 'api', ...unwrapped }
      : unwrapped;
    const format = formatOf(formats, 'api', written);
    const id = format.idOf(written) ?? idInPath;
    if (typeof id !== 'string' || id === '')
      throw new ConclaveError('invalid_definition', `${format.idField}: ${id ? 'expected text' : 'is required'}`);
    if (id !== (idInPath ?? id)) throw new ConclaveError('id_mismatch');
    return { kind: 'api', id, document: format.withId(written, id) } as const;
  }

  async function commit(...given: Parameters<typeof commitEdit>): Promise<object> {
    const { key: id, status: _, ...rest } = (await commitEdit(...given)) as JsonObject;
    return { id, ...rest };
  }

  const errors = [
    ...DEFINITION_ERRORS,
    'listen_path_taken',
    'format_not_supported',
    'plugins_disabled',
    ...WRITE_ERRORS,
  ] as const;
  const writing = { document: schema, maxBodyBytes: MAX_DOCUMENT_BYTES, takesYaml: true, response: writtenSchema };
  let jsonSchema: object | undefined;
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/schema',
      operationId: 'getFormatSchema',
      summary: 'The JSON Schema of our own format, as this node reads it',
      response: z.looseObject({}),
      handle() {
        jsonSchema ??= options.jsonSchema();
        return jsonSchema;
      },
    }),
    route({
      method: 'GET',
      path: PATH,
      operationId: 'listApis',
      summary: 'List the APIs of every format, in order of id',
      query: definitionPageQuery,
      response: definitionPageSchemaOf(apiSummarySchema),
      async handle(input) {
        const describe = (record: DefinitionRecord): Summary => summaryOf(record, options);
        function textsOf(record: DefinitionRecord): (string | null)[] {
          const { id, name, tenant, host, path } = describe(record);
          return [id, name, tenant, `${host ?? ''}${path}`, ...options.targetsOf(record.document ?? {})];
        }
        return pageOfDefinitions({ entries: await definitions.list('api'), textsOf, describe }, input);
      },
    }),
    route({
      ...writing,
      method: 'POST',
      path: PATH,
      operationId: 'createApi',
      retry: 'with_key',
      summary: 'Add an API, as JSON or YAML',
      status: 201,
      errors: ['api_exists', ...errors],
      handle: (input) => commit(definitions, input, { ...editOf(input), mustBeNew: true }, 'added'),
    }),
    route({
      method: 'GET',
      path: `${PATH}/:id`,
      operationId: 'readApi',
      summary: 'Read an API as it was written; its ETag serves for If-Match',
      response: schema,
      errors: ['api_not_found'],
      async handle({ param }) {
        const record = await definitions.get({ kind: 'api', id: param('id') });
        if (!record) throw new ConclaveError('api_not_found');
        return Response.json(record.document, { headers: { etag: `"${record.revision}"` } });
      },
    }),
    route({
      ...writing,
      method: 'PUT',
      path: `${PATH}/:id`,
      operationId: 'replaceApi',
      retry: 'with_key',
      summary: 'Replace an API of any format, or add it',
      errors: ['id_mismatch', 'api_exists', ...errors],
      async handle(input) {
        const edit = editOf(input, input.param('id'));
        return commit(definitions, input, edit, (await definitions.get(edit)) ? 'modified' : 'added');
      },
    }),
    route({
      method: 'DELETE',
      path: `${PATH}/:id`,
      operationId: 'removeApi',
      retry: 'with_key',
      summary: 'Delete an API; a rollback can bring it back',
      response: writtenSchema,
      errors: ['api_not_found', ...WRITE_ERRORS],
      async handle(input) {
        const edit = { kind: 'api', id: input.param('id'), document: null, mustExist: true } as const;
        return commit(definitions, input, edit, 'deleted', await options.editsToLeave(edit.id));
      },
    }),
  ];
}
