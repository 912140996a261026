import { type Author, ConclaveError, type JsonObject } from '@conclave/core';
import {
  type Definitions,
  type Difference,
  describeDefinitionWarning,
  describeWarning,
  type Edit,
  type EditRequest,
  type Formats,
  formatOf,
  type Kind,
  type TenantDocument,
  type TenantOutcome,
  type TenantWriter,
  unwrap,
  withoutSecrets,
} from '@conclave/definitions';
import { z } from 'zod';
import { documentOf, type Route, route, warningsField, warningsOf } from '../route.ts';
import { DEFINITION_ERRORS, PLUGIN_ERRORS, WRITE_ERRORS } from './definitions.ts';

/** Below the largest write that a follower can forward to the master. */
export const MAX_APPLY_BYTES = 96 * 1024 * 1024;

const listOf = (name: Parameters<typeof documentOf>[0]) => z.array(documentOf(name)).optional();

const applySchema = z.strictObject({
  apis: listOf('AnyApi').describe("In our own format or in Tyk's, each with its id"),
  policies: listOf('AnyPlan').describe("Plans in our own format, or Tyk's policies, each with its id"),
  plugins: listOf('Plugin').describe('Each as `GET /tyk/v1/plugins/{id}` gives it. `conclave apply` bundles them'),
  tenants: listOf('TenantDocument').describe(
    'In our own format. They are written after the revision, and never pruned',
  ),
  prune: z.boolean().default(false).describe('Delete what a given list lacks; a list that is left out prunes nothing'),
  dry_run: z
    .boolean()
    .default(false)
    .describe(
      'Change nothing, and report every difference and rejection. A viewer may, is shown no secret, and runs no plugin',
    ),
  if_revision: z
    .int()
    .min(0)
    .optional()
    .describe('Reject unless the cluster is at this revision, as a dry run gave it'),
});

const ref = { kind: z.enum(['api', 'policy', 'tenant', 'plugin']), id: z.string() };
const difference = z.object({ path: z.string(), before: z.unknown().optional(), after: z.unknown().optional() });

export const appliedSchema = z.object({
  dry_run: z.boolean(),
  revision: z.int(),
  changes: z.array(
    z.object({
      ...ref,
      action: z.enum(['added', 'modified', 'deleted']),
      differences: z.array(difference).optional().describe('In a dry run: the first 100 fields that differ'),
    }),
  ),
  refusals: z.array(z.object({ ...ref, code: z.string(), error: z.string() })).describe('In a dry run'),
  definition_warnings: z
    .array(z.object({ ...ref, path: z.string(), message: z.string() }))
    .optional()
    .describe('The `warnings` about single definitions, as structured fields'),
  ...warningsField,
});

function idOnce(id: unknown, ids: Set<string>, at: string): string {
  if (typeof id !== 'string' || id === '') throw new ConclaveError('invalid_request', `${at}: it has no id`);
  if (ids.has(id)) throw new ConclaveError('invalid_request', `${at}: the id "${id}" comes twice`);
  ids.add(id);
  return id;
}

function editsOf(formats: Formats, kind: Kind, list: string, given: readonly JsonObject[] = []): Edit[] {
  const ids = new Set<string>();
  return given.map((written, at) => {
    const document = kind === 'api' ? unwrap(formats, kind, written) : written;
    return { kind, id: idOnce(formatOf(formats, kind, document).idOf(document), ids, `${list}[${at}]`), document };
  });
}

function requestOf(
  formats: Formats,
  { apis, policies, plugins, prune, if_revision }: z.output<typeof applySchema>,
): EditRequest {
  const lists = [
    ['plugin', 'plugins', plugins],
    ['api', 'apis', apis],
    ['policy', 'policies', policies],
  ] as const;
  return {
    source: 'apply',
    edits: lists.flatMap(([kind, name, given]) => editsOf(formats, kind, name, given)),
    prune: lists.flatMap(([kind, , given]) => (prune && given ? kind : [])),
    ifHead: if_revision,
  };
}

function tenantsOf(given: readonly JsonObject[] = []): TenantDocument[] {
  const ids = new Set<string>();
  return given.map((written, at) => ({
    id: idOnce(written.id, ids, `tenants[${at}]`),
    document: { kind: 'tenant', ...written },
  }));
}

/** Whether a plan exists once the request is applied. */
function plansAfter({ catalogue }: Definitions, { edits, prune }: EditRequest): (id: string) => boolean {
  const named = new Set(edits.flatMap(({ kind, id }) => (kind === 'policy' ? [id] : [])));
  return (id) => named.has(id) || (!prune?.includes('policy') && catalogue.model('policy', id) !== undefined);
}

export function applyRoute(definitions: Definitions, tenants: TenantWriter): Route {
  async function preview(request: EditRequest, documents: readonly TenantDocument[], isAdmin: boolean) {
    const outcome = await definitions.preview(request, isAdmin);
    const ofTenants = await tenants.preview(documents, plansAfter(definitions, request));
    return {
      ...outcome,
      changes: [...outcome.changes, ...ofTenants.changes],
      refusals: [...outcome.refusals, ...ofTenants.refusals],
    };
  }

  /** Tenants are in another part of the store than definitions, so they are checked first and written last. */
  async function commit(request: EditRequest, documents: readonly TenantDocument[], author: Author) {
    const rejectAny = ({ refusals: [first] }: TenantOutcome): void => {
      if (first) throw new ConclaveError(first.code, `the tenant "${first.id}": ${first.detail}`);
    };
    if (documents.length > 0) await definitions.catchUp();
    rejectAny(await tenants.preview(documents, plansAfter(definitions, request)));
    const outcome = await definitions.edit(request, author);
    const ofTenants = await tenants.write(documents, 'apply', author).catch((error: unknown) => {
      if (!(error instanceof ConclaveError)) throw error;
      throw new ConclaveError(
        error.code,
        `revision ${outcome.position.revision} is live, but not all tenants are written; apply again`,
      );
    });
    rejectAny(ofTenants);
    return { ...outcome, changes: [...outcome.changes, ...ofTenants.changes] };
  }

  return route({
    method: 'POST',
    path: '/tyk/v1/apply',
    operationId: 'applyDefinitions',
    retry: 'with_key',
    summary: 'Add, replace and prune many definitions as one revision, or none if any is rejected',
    body: applySchema,
    dryRunRole: 'viewer',
    maxBodyBytes: MAX_APPLY_BYTES,
    response: appliedSchema,
    errors: [
      ...DEFINITION_ERRORS,
      'listen_path_taken',
      'format_not_supported',
      ...PLUGIN_ERRORS,
      'plugin_in_use',
      ...WRITE_ERRORS,
    ],
    async handle({ body, bodyWarnings, author, principal }) {
      const ofBody = bodyWarnings.map(describeWarning);
      const request = requestOf(definitions.catalogue.formats, body);
      const documents = tenantsOf(body.tenants);
      const isAdmin = principal.role === 'admin';
      const outcome = await (body.dry_run ? preview(request, documents, isAdmin) : commit(request, documents, author));
      const { position, refusals, definitionWarnings } = outcome;
      const general = [...outcome.warnings, ...ofBody];
      const changes = outcome.changes.map((change: { readonly id: string; readonly differences?: Difference[] }) =>
        isAdmin ? change : { ...change, differences: change.differences?.map(withoutSecrets) },
      );
      return {
        dry_run: body.dry_run,
        revision: position.revision,
        changes,
        refusals: refusals.map(({ detail, ...rest }) => ({
          ...rest,
          error: new ConclaveError(rest.code, detail).message,
        })),
        ...warningsOf([...general, ...definitionWarnings.map(describeDefinitionWarning)]),
        ...(definitionWarnings.length > 0 && { definition_warnings: definitionWarnings }),
      };
    },
  });
}
