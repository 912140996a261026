// Plugins are written by `POST /tyk/v1/apply`, together with the APIs that use them.
import { ConclaveError, inSlices } from '@conclave/core';
import {
  actorNameOf,
  type DefinitionRecord,
  type Definitions,
  pluginSchema,
  pluginSummaryOf,
  RUNS_PLUGINS,
  usersOfPlugins,
} from '@conclave/definitions';
import { z } from 'zod';
import { type Route, route } from '../route.ts';
import { definitionPageQuery, definitionPageSchemaOf, pageOfDefinitions } from './definition-pages.ts';
import { commitEdit, editedSchema, WRITE_ERRORS } from './definitions.ts';

const PATH = '/tyk/v1/plugins';
const MAX_APIS = 100;

export const pluginSummarySchema = z.object({
  id: z.string(),
  digest: z.string().describe('The same for the same bundle'),
  bytes: z.int().describe('Of its bundle'),
  revision: z.int(),
  updated_at: z.string(),
  actor: z.string(),
  actor_name: z.string().nullable(),
  apis: z.array(z.string()).describe(`The first ${MAX_APIS} that use it`),
  api_count: z.int(),
  problem: z.string().nullable().describe('Why this node cannot run it for one of them'),
});

export const pluginPageSchema = definitionPageSchemaOf(pluginSummarySchema).extend({
  nodes_without_plugins: z.array(z.string()).describe('The live nodes that have plugins off, or are too old for them'),
});

export interface PluginRouteOptions {
  readonly definitions: Definitions;
  /** Why this node cannot run the plugin for the API, if so. */
  obstacleOf(plugin: string, api: string): string | undefined;
  /** The live nodes that do not name this among their formats. */
  lacking(format: string): Promise<string[]>;
}

export function pluginRoutes({ definitions, obstacleOf, lacking }: PluginRouteOptions): Route[] {
  /** A bundle may have megabytes, and the console polls. */
  const summaries = new WeakMap<DefinitionRecord, ReturnType<typeof pluginSummaryOf>>();

  function summaryOf(record: DefinitionRecord, apis: readonly string[]): z.output<typeof pluginSummarySchema> {
    const { id, revision, updated_at, actor, document } = record;
    const summary = summaries.get(record) ?? pluginSummaryOf(document ?? {});
    summaries.set(record, summary);
    return {
      ...{ id, ...summary, revision, updated_at, actor },
      actor_name: actorNameOf(record) ?? null,
      apis: apis.slice(0, MAX_APIS),
      api_count: apis.length,
      problem: apis.map((api) => obstacleOf(id, api)).find(Boolean) ?? null,
    };
  }

  return [
    route({
      method: 'GET',
      path: PATH,
      operationId: 'listPlugins',
      summary: 'List the plugins and the APIs that use them, in order of name',
      query: definitionPageQuery,
      response: pluginPageSchema,
      async handle(input) {
        const entries = await definitions.list('plugin');
        const users = await inSlices(usersOfPlugins(definitions.catalogue));
        const apisOf = ({ id }: DefinitionRecord): string[] => (users.get(id) ?? []).map((api) => api.id);
        const textsOf = (record: DefinitionRecord): string[] => [record.id, ...apisOf(record)];
        const describe = (record: DefinitionRecord) => summaryOf(record, apisOf(record));
        const page = await pageOfDefinitions({ entries, textsOf, describe }, input);
        return { ...page, nodes_without_plugins: await lacking(RUNS_PLUGINS) };
      },
    }),
    route({
      method: 'GET',
      path: `${PATH}/:id`,
      operationId: 'readPlugin',
      summary: "Read a plugin's bundle; its ETag serves for If-Match",
      role: 'admin',
      response: pluginSchema,
      errors: ['plugin_not_found'],
      async handle({ param }) {
        const record = await definitions.get({ kind: 'plugin', id: param('id') });
        if (!record) throw new ConclaveError('plugin_not_found');
        return Response.json(record.document, { headers: { etag: `"${record.revision}"` } });
      },
    }),
    route({
      method: 'DELETE',
      path: `${PATH}/:id`,
      operationId: 'removePlugin',
      retry: 'with_key',
      summary: 'Delete a plugin that no API uses; a rollback can bring it back',
      response: editedSchema,
      errors: ['plugin_not_found', 'plugin_in_use', ...WRITE_ERRORS],
      handle: (input) =>
        commitEdit(
          definitions,
          input,
          { kind: 'plugin', id: input.param('id'), document: null, mustExist: true },
          'deleted',
        ),
    }),
  ];
}
