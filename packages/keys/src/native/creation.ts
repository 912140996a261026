import { ConclaveError } from '@conclave/core';
import { signingFor } from '../signing/record.ts';
import { patched } from '../storage/patch.ts';
import { requireOwner, type Tenant } from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import type { KeyContext } from './context.ts';
import type { NewKey } from './fields.ts';
import { type Manager, sees } from './manager.ts';
import { type Issued, issue } from './proof.ts';
import type { KeyRecord, KeySettings } from './record.ts';
import { auditActionOf, registerPublicKey, saveKey, unusedId } from './repository.ts';
import {
  boundedExpiry,
  planOf,
  requestedExpiry,
  requireOffered,
  requirePermitted,
  requireRoom,
  requireWithinReach,
} from './rules.ts';

/** A key that has no proof yet. */
export type Draft = Omit<KeyRecord, 'proof'>;

const DEFAULTS: KeySettings = { name: 'Default', environment: 'live', scopes: [] };

/** Applies the request's fields to `base`. */
export function requestedSettings(input: Partial<NewKey>, now: number, base = DEFAULTS): KeySettings {
  const { expires_in_seconds: _, signing, ...fields } = input;
  return patched(base, { ...fields, signing: signing && signingFor(signing), expires_at: requestedExpiry(input, now) });
}

/** Validates a new key's settings, and gives it an id. Settings copied from `model` are not validated again. */
export async function draftKey(
  context: KeyContext,
  transaction: Transaction,
  manager: Manager,
  tenant: Tenant,
  settings: KeySettings,
  model?: KeyRecord,
): Promise<Draft> {
  if (!sees(manager, { tenant: tenant.id, owner: settings.owner })) throw new ConclaveError('owner_not_found');
  const owner = settings.owner === undefined ? undefined : await requireOwner(transaction, tenant.id, settings.owner);
  const plan = planOf(context.plans, tenant, settings);
  const bounded = { ...settings, expires_at: boundedExpiry(context, plan, transaction.now, settings.expires_at) };
  requireWithinReach(manager, bounded, model);
  requireOffered(context.plans, manager, tenant, settings, model ?? manager.key);
  if (settings.scopes !== model?.scopes) requirePermitted(settings, tenant, owner);
  return {
    format: 1,
    id: await unusedId(transaction),
    tenant: tenant.id,
    prefix: plan?.plan?.keyPrefix ?? context.settings.prefix,
    ...bounded,
    // A key derived from another shares its counters, so that making keys gains no quota.
    meter: model ? (model.meter ?? model.id) : manager.key?.meter,
    status: 'active',
    created_at: transaction.now,
    created_by: manager.author.actor,
    self_made: (model ?? manager.key ?? { self_made: manager.isSelfService }).self_made,
  };
}

/** Stores a new key, whatever the plan's maximum. */
export async function addKey(transaction: Transaction, key: KeyRecord): Promise<KeyRecord> {
  await registerPublicKey(transaction, key);
  transaction.audit(auditActionOf('create', key, { name: key.name, owner: key.owner, replaces: key.replaces }));
  return saveKey(transaction, undefined, key);
}

export async function createKey(
  context: KeyContext,
  transaction: Transaction,
  manager: Manager,
  tenant: Tenant,
  input: Partial<NewKey>,
): Promise<Issued> {
  const { meter: _, self_made: __, ...callers } = manager.key ?? { ...DEFAULTS, meter: '' };
  const settings = requestedSettings(input, transaction.now, { ...callers, description: undefined });
  const issued = issue(context, await draftKey(context, transaction, manager, tenant, settings));
  const record = await addKey(transaction, issued.record);
  await requireRoom(transaction, planOf(context.plans, tenant, record), record);
  return { ...issued, record };
}
