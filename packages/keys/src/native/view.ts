// A key as the admin and self-service APIs show it.
import { environmentField } from '@conclave/definitions';
import type { Balance, Limit, Store } from '@conclave/store';
import { z } from 'zod';
import { etagField, etagOf } from '../storage/etag.ts';
import { isoOf } from '../storage/fields.ts';
import { EFFECTIVE_STATUSES } from './effective-status.ts';
import { windowField } from './fields.ts';
import { labelOf } from './format.ts';
import { type KeyRecord, STATUSES, statusOf } from './record.ts';
import { describeMetering, meteringViewFields, spendSchema } from './spend.ts';

const time = z.iso.datetime();
const text = z.string().nullable();
const span = { max: z.number(), period_seconds: z.number().optional(), calendar_month: z.boolean().optional() };

export const quotaViewSchema = z.object({ ...span, soft: z.boolean().optional() });

export const limitViewSchema = z.object({
  kind: z.enum(['rate', 'quota']),
  ...quotaViewSchema.shape,
  window: windowField,
  remaining: z.number(),
  excess: z.number().optional().describe('Of a soft quota: how far it has been passed'),
  resets_at: time.nullable().describe('When the limit is fully reset; null if it is unused or never resets'),
});

/** What the key's own record says. */
export const keyRecordViewSchema = z.object({
  id: z.string(),
  tenant: z.string(),
  owner: text,
  name: z.string(),
  description: text,
  environment: environmentField,
  prefix: z.string(),
  last_four: text,
  display: z.string().describe('As much of the key as may be shown'),
  status: z.enum(STATUSES),
  disabled_by: z.enum(['owner', 'operator']).nullable().describe('An owner can enable only what an owner disabled'),
  plan: text.describe("The key's own; null follows the tenant's"),
  apis: z.array(z.string()).readonly().nullable(),
  scopes: z.array(z.string()).readonly(),
  rate_limit: z.object({ ...span, window: windowField }).nullable(),
  quota: quotaViewSchema.nullable(),
  ...meteringViewFields,
  allowed_ips: z.array(z.string()).readonly(),
  metadata: z.record(z.string(), z.unknown()),
  signing: z.object({ type: z.enum(['hmac', 'public_key']), fingerprint: z.string().optional() }).nullable(),
  imported: text.describe('The format in which it was imported'),
  awaits_link: z.boolean().describe('It has no secret until its one-time link is opened'),
  created_at: time,
  created_by: z.string(),
  updated_at: time,
  expires_at: time.nullable(),
  revoked_at: time.nullable(),
  revoke_reason: text,
  replaces: text,
  replaced_by: text,
  etag: etagField,
});

export const keyViewSchema = keyRecordViewSchema.extend({
  effective_status: z.enum(EFFECTIVE_STATUSES).describe('Only an `active` or a `replaced` key gets a request through'),
  effective_plan: text.describe("Its own, or else its tenant's"),
  missing_apis: z.array(z.string()).describe('Up to 100 deleted APIs that it names, or else that its plan names'),
  tenant_name: z.string(),
  owner_name: text,
  created_by_name: text.optional().describe('Not in self-service'),
  last_used_at: time.nullable(),
  last_ip: text,
  use_count: z.number(),
  limits: z.array(limitViewSchema).describe("Its plan's and its own, with what is left of each"),
  spend: z.array(spendSchema).describe('The budgets, credit and limits in flight of the key, its tenant and its plan'),
});

export type KeyView = z.output<typeof keyViewSchema>;
export type LimitView = z.output<typeof limitViewSchema>;

export function limitViews(limits: readonly Limit[], balances: readonly Balance[], now: number): LimitView[] {
  return limits.map(({ kind, max, periodMs, monthly, fixed, soft }, at) => {
    const { remaining, resetMs } = balances[at] as Balance;
    const period = monthly
      ? { calendar_month: true }
      : { period_seconds: periodMs / 1000, ...(fixed && { window: 'fixed' as const }) };
    return {
      kind: kind === 'rate' ? kind : 'quota',
      max,
      ...period,
      remaining: Math.max(0, remaining),
      ...(soft && { soft, excess: Math.max(0, -remaining) }),
      resets_at: remaining < max && resetMs >= 0 ? isoOf(now + resetMs) : null,
    };
  });
}

/** What is left of each list of limits. Charges nothing. */
export async function readLimits(store: Store, lists: readonly (readonly Limit[])[]): Promise<LimitView[][]> {
  if (lists.every(({ length }) => length === 0)) return lists.map(() => []);
  const verdicts = await store.admit(lists.map((limits) => ({ preconditions: [], limits, count: 0 })));
  return verdicts.map((verdict, at) =>
    verdict.outcome === 'judged' ? limitViews(lists[at] ?? [], verdict.balances, store.now()) : [],
  );
}

/** Hides which operator made the key, and why an operator revoked it. */
function forSelfService(key: KeyRecord): KeyRecord {
  const isOpen = key.self_revoked || (key.replaced_by !== undefined && key.revoke_reason === 'rotated');
  return {
    ...key,
    created_by: /^(user|key):/.test(key.created_by) ? key.created_by : 'operator',
    revoke_reason: isOpen ? key.revoke_reason : undefined,
  };
}

export function displayOf(key: KeyRecord): string {
  return `${key.proof.kind === 'imported' ? key.prefix : `${labelOf(key)}_`}…${key.last_four ?? ''}`;
}

/** Needs no store, so an outage right after the commit cannot lose a secret that is shown only once. */
export function describeKey(
  stored: KeyRecord,
  now: number,
  isSelfService = false,
): z.output<typeof keyRecordViewSchema> {
  const key = isSelfService ? forSelfService(stored) : stored;
  const { id, tenant, name, environment, prefix, scopes, proof, signing, created_by } = key;
  return {
    id,
    tenant,
    owner: key.owner ?? null,
    name,
    description: key.description ?? null,
    environment,
    prefix,
    last_four: key.last_four ?? null,
    display: displayOf(key),
    status: statusOf(key, now),
    disabled_by: key.status === 'disabled' ? (key.self_disabled ? 'owner' : 'operator') : null,
    plan: key.plan ?? null,
    apis: key.apis ?? null,
    scopes,
    rate_limit: key.rate_limit ?? null,
    quota: key.quota ?? null,
    ...describeMetering(key),
    allowed_ips: key.allowed_ips ?? [],
    metadata: key.metadata ?? {},
    signing: signing
      ? { type: signing.type, ...('fingerprint' in signing && { fingerprint: signing.fingerprint }) }
      : null,
    imported: proof.kind === 'imported' ? proof.format : null,
    awaits_link: proof.kind === 'link',
    created_at: new Date(key.created_at).toISOString(),
    created_by,
    updated_at: new Date(key.updated_at ?? key.created_at).toISOString(),
    expires_at: isoOf(key.expires_at),
    revoked_at: isoOf(key.revoked_at),
    revoke_reason: key.revoke_reason ?? null,
    replaces: key.replaces ?? null,
    replaced_by: key.replaced_by ?? null,
    etag: etagOf(stored),
  };
}
