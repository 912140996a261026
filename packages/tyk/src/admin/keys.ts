import { MIB, querySwitch, type Route, type RouteInput, route, warningsField, warningsOf } from '@conclave/admin';
import { ConclaveError, type ErrorCode } from '@conclave/core';
import { UNREPLICATED } from '@conclave/definitions';
import { z } from 'zod';
import type { KeyChange, TykKeys } from '../keys/lifecycle.ts';
import type { KeyReference } from '../keys/records.ts';
import { sessionSchema } from '../keys/session.ts';
import type { ReviewContext } from '../review/common.ts';
import { sessionWarnings } from './session-warnings.ts';

export interface KeyRouteOptions {
  readonly keys: TykKeys;
  readonly context: ReviewContext;
  /** Applies the definitions that other nodes have acknowledged, since a key may name a policy just made. */
  catchUp(): Promise<void>;
  /** The organisation of one API, or without an id the organisations of all APIs. */
  orgIdsOf(apiId: string | undefined): string[];
  /** The nodes that may still admit a key that was just changed. */
  unreachableNodes(): Promise<string[]>;
}

const namingQuery = z.object({
  hashed: querySwitch.describe('The path holds the hash of the key'),
  org_id: z.string().optional().describe('The organisation of a chosen name'),
  api_id: z.string().optional().describe('An API of that organisation'),
});

const resetQuery = z.object({ suppress_reset: querySwitch.describe('What the key has spent stays spent') });

const changeSchema = z.object({
  key: z.string(),
  status: z.literal('ok'),
  action: z.enum(['added', 'modified', 'updated', 'deleted']),
  key_hash: z.string().optional(),
  out_of_touch: z
    .array(z.string())
    .optional()
    .describe('Nodes that may admit the key as it was until their grace ends'),
  ...warningsField,
});

const policiesSchema = z.object({ policy: z.string().optional(), apply_policies: z.array(z.string()).nullish() });

const KEY_ERRORS: ErrorCode[] = ['invalid_key', 'unsupported_key', 'key_without_access', 'key_policies_unusable'];

export function keyRoutes(options: KeyRouteOptions): Route[] {
  const routes = [...creatingRoutes(options), ...readingRoutes(options), ...changingRoutes(options)];
  return routes.map((each) => ({
    ...each,
    // Even a listing may hold the keys themselves.
    role: 'key_manager',
    async handle(input) {
      await options.catchUp();
      return each.handle(input);
    },
  }));
}

function referenceOf(
  { orgIdsOf }: KeyRouteOptions,
  { param, query, document }: RouteInput<z.output<typeof namingQuery>, unknown>,
): KeyReference {
  if (query.hashed) return { hash: param('key') };
  const orgId = query.org_id || document.org_id;
  const orgIds = orgId && typeof orgId === 'string' ? [orgId] : ['', ...orgIdsOf(query.api_id)];
  return { key: param('key'), orgIds };
}

function added({ key, hash, unreplicated }: KeyChange, warnings: readonly string[]): object {
  return {
    key,
    status: 'ok',
    action: 'added',
    key_hash: hash,
    ...warningsOf([...(unreplicated ? [UNREPLICATED] : []), ...warnings]),
  };
}

async function changed(
  { unreachableNodes }: KeyRouteOptions,
  action: string,
  change: KeyChange,
  ofBody: readonly string[] = [],
): Promise<object> {
  const nodes = await unreachableNodes();
  const warnings = [
    ...(change.unreplicated ? [UNREPLICATED] : []),
    ...nodes.map((node) => `${node} is out of touch, and may admit the key as it was until its grace ends`),
    ...ofBody,
  ];
  return {
    key: change.key,
    status: 'ok',
    action,
    ...(nodes.length > 0 && { out_of_touch: nodes }),
    ...warningsOf(warnings),
  };
}

/** The fixed paths come first, so that they are not taken for names. */
function creatingRoutes({ keys, context }: KeyRouteOptions): Route[] {
  const creating = {
    method: 'POST',
    document: sessionSchema,
    maxBodyBytes: 4 * MIB,
    response: changeSchema,
    errors: KEY_ERRORS,
  } as const;
  const handle = async (input: RouteInput<unknown, unknown>): Promise<object> =>
    added(await keys.by(input.author).create(input.document), await sessionWarnings(input, context));
  return [
    route({ ...creating, path: '/tyk/keys', operationId: 'addKey', summary: 'Make a key', handle }),
    route({ ...creating, path: '/tyk/keys/create', operationId: 'createKey', summary: 'Make a key', handle }),
    route({
      ...creating,
      path: '/tyk/keys/preview',
      operationId: 'previewKey',
      retry: 'always',
      summary: 'Show a key with its policies applied, and store nothing',
      response: sessionSchema,
      handle: async (input) => ({
        ...keys.preview(input.document),
        ...warningsOf(await sessionWarnings(input, context)),
      }),
    }),
    route({
      ...creating,
      path: '/tyk/keys/:key',
      operationId: 'addNamedKey',
      summary: 'Make or replace the key with a chosen name',
      query: resetQuery,
      errors: [...KEY_ERRORS, 'key_hash_taken', 'key_contended'],
      async handle(input) {
        const change = await keys
          .by(input.author)
          .create(input.document, input.param('key'), input.query.suppress_reset);
        return added(change, await sessionWarnings(input, context));
      },
    }),
  ];
}

function readingRoutes(options: KeyRouteOptions): Route[] {
  const { keys } = options;
  return [
    route({
      method: 'GET',
      path: '/tyk/keys',
      operationId: 'listKeys',
      summary: 'List the hashes of keys, or the keys themselves where they are not hashed',
      query: z.object({
        filter: z.string().optional().describe('Only keys of this organisation'),
        api_id: z.string().optional().describe('Only keys that open this API'),
      }),
      response: z.object({ keys: z.array(z.string()) }),
      errors: ['key_listing_off', 'too_many_keys'],
      handle: async ({ query }) => ({ keys: await keys.list({ orgId: query.filter, apiId: query.api_id }) }),
    }),
    route({
      method: 'GET',
      path: '/tyk/keys/:key',
      operationId: 'getKey',
      summary: 'Read a key, with its policies applied and the quota that it has left',
      query: namingQuery,
      response: sessionSchema,
      errors: ['key_not_found', 'key_hashing_off'],
      handle: (input) => keys.read(referenceOf(options, input)),
    }),
  ];
}

function changingRoutes(options: KeyRouteOptions): Route[] {
  const { keys } = options;
  const errors: ErrorCode[] = ['key_hashing_off', 'key_contended'];
  return [
    route({
      method: 'PUT',
      path: '/tyk/keys/:key',
      operationId: 'updateKey',
      summary: 'Replace the terms of a key, and make its limits whole again',
      query: namingQuery.extend(resetQuery.shape),
      document: sessionSchema,
      maxBodyBytes: 4 * MIB,
      response: changeSchema,
      errors: ['key_to_update_not_found', ...KEY_ERRORS, ...errors],
      async handle(input) {
        const change = await keys
          .by(input.author)
          .update(referenceOf(options, input), input.document, input.query.suppress_reset);
        return changed(options, 'modified', change, await sessionWarnings(input, options.context));
      },
    }),
    route({
      method: 'POST',
      path: '/tyk/keys/policy/:hash',
      operationId: 'setKeyPolicies',
      summary: 'Replace the policies of the key with this hash',
      body: policiesSchema,
      response: changeSchema,
      errors: ['key_not_found', ...KEY_ERRORS, ...errors],
      async handle({ author, param, body }) {
        const policyIds = body.policy ? [body.policy] : body.apply_policies;
        if (!policyIds) throw new ConclaveError('invalid_request', 'give policy or apply_policies');
        return changed(options, 'updated', await keys.by(author).setPolicies(param('hash'), policyIds));
      },
    }),
    route({
      method: 'DELETE',
      path: '/tyk/keys/:key',
      operationId: 'deleteKey',
      summary: 'Delete a key; no node that reaches the store admits it once this has returned',
      query: namingQuery,
      response: changeSchema,
      errors: ['key_to_delete_not_found', ...errors],
      handle: async (input) =>
        changed(options, 'deleted', await keys.by(input.author).delete(referenceOf(options, input))),
    }),
  ];
}
