import { ConclaveError, type ErrorCode } from '@conclave/core';
import {
  actorNameOf,
  type Definitions,
  describeWarning,
  type Edit,
  type Edited,
  isOwnFormat,
  type Kind,
  kinds,
  pluginSummaryOf,
  type Version,
} from '@conclave/definitions';
import { z } from 'zod';
import { documentOf, type Route, type RouteInput, route, warningsField, warningsOf } from '../route.ts';

export interface Collection<Of extends Kind = 'api' | 'policy'> {
  readonly kind: Of;
  /** The collection's segment in a route's path. */
  readonly plural: string;
  /** The collection's name in operation ids and summaries. */
  readonly title: string;

  readonly errors: readonly ErrorCode[];
}

export const DEFINITION_ERRORS: ErrorCode[] = ['invalid_definition', 'unsupported_definition'];
export const PLUGIN_ERRORS: ErrorCode[] = ['invalid_plugin', 'plugins_disabled'];
/** A write that fails with one of these may succeed if it is tried again. */
export const MASTER_ERRORS = ['master_unavailable', 'master_busy', 'write_too_slow', 'definitions_recovering'] as const;
export const WRITE_ERRORS: ErrorCode[] = ['stale_write', ...MASTER_ERRORS];

export const COLLECTIONS: readonly Collection[] = [
  { kind: 'api', plural: 'apis', title: 'Api', errors: [...DEFINITION_ERRORS, 'listen_path_taken'] },
  { kind: 'policy', plural: 'policies', title: 'Policy', errors: DEFINITION_ERRORS },
];

const WITH_HISTORY: readonly Collection<Kind>[] = [
  ...COLLECTIONS,
  { kind: 'plugin', plural: 'plugins', title: 'Plugin', errors: PLUGIN_ERRORS },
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
    z.object({
      revision: z.int(),
      updated_at: z.string(),
      actor: z.string(),
      actor_name: z.string().nullable(),
      format: z.enum(['conclave', 'tyk']).nullable().describe('Null for a deletion'),
      document: z.looseObject({}).nullable().describe('Of a plugin, only its `digest` and its `bytes`'),
    }),
  ),
});

const VERSION_DOCUMENTS: Partial<Record<Kind, z.ZodType>> = {
  api: documentOf('AnyApi'),
  policy: documentOf('AnyPlan'),
  plugin: z.object({ digest: z.string(), bytes: z.int() }),
};

function historySchemaOf(kind: Kind): z.ZodType {
  const document = VERSION_DOCUMENTS[kind]?.nullable();
  return document
    ? z.object({ items: z.array(historySchema.shape.items.element.extend({ document })) })
    : historySchema;
}

const rollbackSchema = z.strictObject({
  revision: z.int().min(1).optional().describe('One from its history; the version before the present one by default'),
});

export function historyRoutes(
  definitions: Definitions,
  namesOfActors: (actors: string[]) => Promise<(string | null)[]>,
): Route[] {
  return WITH_HISTORY.flatMap(({ kind, plural, title, errors }) => {
    const { notFound } = kinds[kind];
    return [
      route({
        method: 'GET',
        path: `/tyk/v1/${plural}/:id/history`,
        operationId: `get${title}History`,
        summary: `List the last versions of one ${kind}, newest first`,
        response: historySchemaOf(kind),
        errors: [notFound],
        async handle({ param }) {
          const versions = await definitions.history({ kind, id: param('id') });
          if (versions.length === 0) throw new ConclaveError(notFound);
          const names = await namesOfActors(versions.map(({ actor }) => actor));
          const items = versions.map(({ format: _, named, ...version }, at) => ({
            ...version,
            ...(kind === 'plugin' && version.document && { document: pluginSummaryOf(version.document) }),
            format:
              version.document &&
              (kind === 'plugin' || isOwnFormat(definitions.catalogue.formats, kind, version.document)
                ? 'conclave'
                : 'tyk'),
            actor_name: actorNameOf({ ...version, named }) ?? names[at] ?? null,
          }));
          return { items };
        },
      }),
      route({
        method: 'POST',
        path: `/tyk/v1/${plural}/:id/rollback`,
        operationId: `rollBack${title}`,
        retry: 'with_key',
        summary: `Bring back an earlier version of one ${kind}, also of a deleted one, as a new revision`,
        body: rollbackSchema,
        response: editedSchema.extend({ restored_revision: z.int() }),
        errors: [
          notFound,
          kinds[kind].exists,
          'revision_not_found',
          'format_not_supported',
          ...errors,
          ...WRITE_ERRORS,
        ],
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
            ...(current.document ? { ifRevision: [current.revision] } : { mustBeNew: true }),
          };
          const result = await commitEdit(definitions, call, edit, current.document ? 'modified' : 'added');
          return { ...result, restored_revision: revision };
        },
      }),
    ];
  });
}

function versionToRestore(versions: readonly Version[], wanted: number | undefined): Version {
  const kept = versions.filter(({ document }) => document);
  const found = kept.find((version) => (wanted === undefined ? version !== versions[0] : version.revision === wanted));
  if (found) return found;
  throw new ConclaveError('revision_not_found', `it has ${kept.map(({ revision }) => revision).join(', ') || 'none'}`);
}

const LIST_DROPPED = 'The plan no longer lists APIs, so its keys may open every API of their tenant';

/** Makes one edit under the request's `If-Match` or `If-None-Match: *`, together with `others`. */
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
  const edits = [{ ...edit, ...preconditionOf(request.headers) }, ...others];
  const outcome = await definitions.edit({ source: 'api', edits }, author);
  const { position } = outcome;
  const own = outcome.definitionWarnings.filter(({ id }) => id === edit.id);
  const warnings = [...outcome.warnings, ...[...bodyWarnings, ...own].map(describeWarning)];
  if (hadList && listsApis() === false) warnings.push(LIST_DROPPED);
  return { key: edit.id, status: 'ok', action, revision: position.revision, ...warningsOf(warnings) };
}

function preconditionOf(headers: Headers): Pick<Edit, 'mustExist' | 'mustBeNew' | 'ifRevision'> {
  if (headers.get('if-none-match') === '*') return { mustBeNew: true };
  const ifMatch = headers.get('if-match');
  if (ifMatch === null) return {};
  if (ifMatch === '*') return { mustExist: true };
  return { ifRevision: ifMatch.split(',').map((tag) => Number(/^\s*"?(\d+)"?\s*$/.exec(tag)?.[1] ?? 0)) };
}
