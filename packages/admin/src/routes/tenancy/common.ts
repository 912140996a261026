// What the routes of tenants and native keys share.
import { type Policy, UNREPLICATED } from '@conclave/definitions';
import { type Committed, describeKey, type Issued, keyRecordViewSchema, type Manager } from '@conclave/keys';
import { z } from 'zod';
import { querySwitch, type RouteInput, warningsField, warningsOf } from '../../route.ts';

/** The nodes that may still admit a key that was just changed. */
export type UnreachableNodes = () => Promise<string[]>;

export function managerOf({ principal, author, request }: RouteInput<unknown, unknown>): Manager {
  const ifMatch = request.headers.get('if-match') ?? undefined;
  return { ...(principal.portalUser?.manager ?? { author, tenant: principal.tenant }), ifMatch };
}

export function withEtag(view: { readonly etag: string }): Response {
  return Response.json(view, { headers: { etag: view.etag } });
}

export const includeDeletedField = {
  include_deleted: querySwitch.describe(
    "With `tenant`: also deleted tenants that had its id. Not for a tenant's token",
  ),
};

export function searchedPageOf(item: z.ZodType) {
  const search = z.string().nullable().describe('The search in a form that is safe in a URL; null if there is none');
  return z.object({ items: z.array(item), next_cursor: z.string().nullable(), search });
}

export const noticesField = {
  out_of_touch: z
    .array(z.string())
    .optional()
    .describe('Unreachable nodes, which may use the old version until their grace period ends'),
  ...warningsField,
};

export const deletedSchema = z.object({ id: z.string(), deleted: z.literal(true), ...noticesField });

/** Warns where a change may not be in effect everywhere yet. Only a cluster-wide operator is told the nodes' ids. */
export async function noticesOf(
  { tenant }: Manager,
  { unreplicated }: Pick<Committed<unknown>, 'unreplicated'>,
  unreachableNodes?: UnreachableNodes,
  otherWarnings: readonly string[] = [],
): Promise<object> {
  const nodes = (await unreachableNodes?.()) ?? [];
  const named = tenant === undefined ? nodes : nodes.slice(0, 1).map(() => 'A node');
  const warnings = named.map((node) => `${node} is out of touch, and may admit the key as it was until its grace ends`);
  return {
    ...(tenant === undefined && nodes.length > 0 && { out_of_touch: nodes }),
    ...warningsOf([...(unreplicated ? [UNREPLICATED] : []), ...warnings, ...otherWarnings]),
  };
}

/** A policy written for Tyk's keys may behave unexpectedly as the plan of a native key. */
export function planWarnings(plan: Policy | undefined): string[] {
  if (plan && !plan.gives.access && plan.rights.size > 0)
    return [`The plan ${plan.id} lacks partitions.acl, so its keys are not held to the APIs that it lists`];
  if (plan?.gives.access && plan.rights.size === 0 && !plan.plan)
    return [`The plan ${plan.id} has neither access_rights nor x-conclave, so its keys open no API`];
  return [];
}

/** A key as it is right after a change, without the figures of its use and its effective status. */
export const changedKeySchema = keyRecordViewSchema.extend(noticesField);

export const issuedSchema = changedKeySchema.extend({
  key: z.string().describe('Shown this once'),
  signing_secret: z.string().optional().describe('For HMAC signatures; shown this once'),
});

export function describeIssued({ record, key, signingSecret }: Issued, now: number, isSelfService = false): object {
  const { id, ...rest } = describeKey(record, now, isSelfService);
  return { id, key, signing_secret: signingSecret, ...rest };
}
