import { ConclaveError, isJsonObject, type JsonObject } from '@conclave/core';
import {
  type Definitions,
  describeDefinitionWarning,
  describeWarning,
  type Edit,
  type EditRequest,
  type Formats,
  formatOf,
  type Kind,
  unwrap,
} from '@conclave/definitions';
import { z } from 'zod';
import { type Route, route, warningsField, warningsOf } from '../route.ts';
import { DEFINITION_ERRORS, WRITE_ERRORS } from './definitions.ts';

/** Below the largest write that a follower can forward to the master. */
const MAX_BODY_BYTES = 96 * 1024 * 1024;

const documents = z.array(z.custom<JsonObject>(isJsonObject, 'expected an object').meta({ type: 'object' })).optional();

const applySchema = z.strictObject({
  apis: documents.describe('Classic or Tyk OAS definitions, each with its id'),
  policies: documents.describe('Each with its id'),
  prune: z.boolean().default(false).describe('Delete what a given list lacks; a list that is left out prunes nothing'),
  dry_run: z.boolean().default(false).describe('Change nothing, and report every difference and rejection'),
  if_revision: z
    .int()
    .min(0)
    .optional()
    .describe('Reject unless the cluster is at this revision, as a dry run gave it'),
});

const ref = { kind: z.enum(['api', 'policy']), id: z.string() };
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

function editsOf(formats: Formats, kind: Kind, list: string, given: readonly JsonObject[] = []): Edit[] {
  const ids = new Set<string>();
  return given.map((written, at) => {
    const document = kind === 'api' ? unwrap(formats, kind, written) : written;
    const id = formatOf(formats, kind, document).idOf(document);
    if (typeof id !== 'string' || id === '') throw new ConclaveError('invalid_request', `${list}[${at}]: it has no id`);
    if (ids.has(id)) throw new ConclaveError('invalid_request', `${list}[${at}]: the id "${id}" comes twice`);
    ids.add(id);
    return { kind, id, document };
  });
}

function requestOf(
  formats: Formats,
  { apis, policies, prune, if_revision }: z.output<typeof applySchema>,
): EditRequest {
  const given: Kind[] = [...(apis ? ['api' as const] : []), ...(policies ? ['policy' as const] : [])];
  return {
    source: 'apply',
    edits: [...editsOf(formats, 'api', 'apis', apis), ...editsOf(formats, 'policy', 'policies', policies)],
    prune: prune ? given : [],
    ifHead: if_revision,
  };
}

export function applyRoute(definitions: Definitions): Route {
  return route({
    method: 'POST',
    path: '/tyk/v1/apply',
    operationId: 'applyDefinitions',
    summary: 'Add, replace and prune many definitions as one revision, or none if any is rejected',
    body: applySchema,
    maxBodyBytes: MAX_BODY_BYTES,
    response: appliedSchema,
    errors: [...DEFINITION_ERRORS, 'listen_path_taken', ...WRITE_ERRORS],
    async handle({ body, bodyWarnings, author }) {
      const ofBody = bodyWarnings.map(describeWarning);
      const request = requestOf(definitions.catalogue.formats, body);
      const outcome = await (body.dry_run ? definitions.preview(request) : definitions.edit(request, author));
      const { position, changes, refusals, definitionWarnings } = outcome;
      const general = [...('warnings' in outcome ? outcome.warnings : []), ...ofBody];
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
