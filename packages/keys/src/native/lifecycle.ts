import { ConclaveError, changedFields } from '@conclave/core';
import { thresholdMarkerOf } from '@conclave/store';
import { requireMatch } from '../storage/etag.ts';
import { ofTenant, tenantName } from '../storage/names.ts';
import { patched } from '../storage/patch.ts';
import { requireTenant, type Tenant } from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import type { Committed, Transactions } from '../storage/transactions.ts';
import type { KeyContext } from './context.ts';
import { addKey, createKey, draftKey, requestedSettings } from './creation.ts';
import { settleExpired } from './expiry.ts';
import type { KeyEdit, NewKey, Rotation } from './fields.ts';
import { type Manager, sees, seesTenant } from './manager.ts';
import { type Issued, issue } from './proof.ts';
import { isCounted, type KeyLocation, type KeyRecord, parseKey, settingsOf, statusOf } from './record.ts';
import { auditActionOf, eraseKey, locateKey, readKey, saveKey } from './repository.ts';
import { generalLimitsOf, grantOf } from './resolved-key.ts';
import {
  boundedExpiry,
  planOf,
  requestedExpiry,
  requireAnotherKey,
  requireOffered,
  requireRoom,
  requireWithinReach,
} from './rules.ts';

type Change<Result> = (transaction: Transaction, key: KeyRecord, tenant: Tenant) => Promise<Result>;

function requireNotRevoked({ status }: KeyRecord): void {
  if (status === 'revoked') throw new ConclaveError('key_is_final', 'it is revoked');
}

function requireCurrent(key: KeyRecord): void {
  requireNotRevoked(key);
  if (key.replaced_by) throw new ConclaveError('key_is_final', `it has been replaced by ${key.replaced_by}`);
}

export function revokeKey(
  transaction: Transaction,
  key: KeyRecord,
  reason?: string,
  also?: Pick<KeyRecord, 'replaced_by' | 'self_revoked'>,
): KeyRecord {
  transaction.audit(auditActionOf('revoke', key, { reason }));
  const ending = { status: 'revoked', revoked_at: transaction.now, revoke_reason: reason } as const;
  return saveKey(transaction, key, { ...key, ...ending, ...also });
}

/** The lifecycle of a native key, on any node. A key that the manager may not see is reported as not found. */
export class NativeKeys {
  readonly #context: KeyContext;
  readonly #transactions: Transactions;

  constructor(context: KeyContext, transactions: Transactions) {
    this.#context = context;
    this.#transactions = transactions;
  }

  async create(manager: Manager, tenantId: string, input: NewKey): Promise<Committed<Issued>> {
    if (!seesTenant(manager, tenantId)) throw new ConclaveError('tenant_not_found', tenantId);
    await settleExpired(this.#transactions, tenantId);
    return this.#transactions.onceInTenant(manager.author, tenantId, (transaction, tenant) =>
      createKey(this.#context, transaction, manager, tenant, input),
    );
  }

  async get(manager: Manager, id: string): Promise<KeyRecord> {
    const location = await this.#locate(manager, id);
    const key = await this.#read(location);
    if (key.status === statusOf(key, this.#context.store.now())) return key;
    // The next write would mark it as expired first, and then find the ETag of this read stale.
    await settleExpired(this.#transactions, location.tenant);
    return this.#read(location);
  }

  edit(manager: Manager, id: string, edit: KeyEdit): Promise<Committed<KeyRecord>> {
    const { plans } = this.#context;
    return this.#change(manager, id, async (transaction, before, tenant) => {
      const { expires_in_seconds: _, ...fields } = edit;
      const expiresAt = requestedExpiry(edit, transaction.now);
      (expiresAt === undefined ? requireNotRevoked : requireCurrent)(before);
      let key = patched(before, { ...fields, expires_at: expiresAt });
      const plan = planOf(plans, tenant, key);
      if (expiresAt !== undefined)
        key = { ...key, expires_at: boundedExpiry(this.#context, plan, key.created_at, key.expires_at) };
      requireWithinReach(manager, before);
      requireWithinReach(manager, key, before);
      requireOffered(plans, manager, tenant, key, before);
      const changed = changedFields(before, key);
      if (changed.length === 0) return before;
      // Once an operator has set a restriction, self-service may no longer lift it.
      if (!manager.isSelfService && changed.some((field) => field === 'allowed_ips' || field === 'expires_at')) {
        key = { ...key, self_made: undefined };
      }
      transaction.audit(auditActionOf('edit', key, { changed }));
      key = saveKey(transaction, before, key);
      if (!isCounted(before) || key.plan !== before.plan) await requireRoom(transaction, plan, key);
      return key;
    });
  }

  disable(manager: Manager, id: string): Promise<Committed<KeyRecord>> {
    return this.#change(manager, id, async (transaction, before) => {
      requireNotRevoked(before);
      if (before.status === 'disabled' && (manager.isSelfService || !before.self_disabled)) return before;
      transaction.audit(auditActionOf('disable', before));
      const key = saveKey(transaction, before, { ...before, status: 'disabled', self_disabled: manager.isSelfService });
      await requireAnotherKey(transaction, manager, before);
      return key;
    });
  }

  enable(manager: Manager, id: string): Promise<Committed<KeyRecord>> {
    return this.#change(manager, id, async (transaction, before, tenant) => {
      requireNotRevoked(before);
      if (before.status !== 'disabled') return before;
      if (manager.isSelfService && !before.self_disabled) {
        throw new ConclaveError('rights_exceeded', 'an operator has disabled this key');
      }
      requireWithinReach(manager, before);
      transaction.audit(auditActionOf('enable', before));
      const key = saveKey(transaction, before, { ...before, status: 'active', self_disabled: undefined });
      await requireRoom(transaction, planOf(this.#context.plans, tenant, key), key);
      return key;
    });
  }

  revoke(manager: Manager, id: string, reason?: string): Promise<Committed<{ key: KeyRecord; wasRevoked: boolean }>> {
    return this.#change(manager, id, async (transaction, before) => {
      if (before.status === 'revoked') return { key: before, wasRevoked: true };
      const key = revokeKey(transaction, before, reason, { self_revoked: manager.isSelfService });
      await requireAnotherKey(transaction, manager, before);
      return { key, wasRevoked: false };
    });
  }

  delete(manager: Manager, id: string): Promise<Committed<void>> {
    return this.#change(manager, id, async (transaction, key) => {
      transaction.audit(auditActionOf('delete', key, { name: key.name, owner: key.owner }));
      await eraseKey(transaction, key);
      await requireAnotherKey(transaction, manager, key);
    });
  }

  /** An imported key becomes a native one. */
  regenerate(manager: Manager, id: string): Promise<Committed<Issued>> {
    return this.#change(manager, id, async (transaction, before, tenant) => {
      requireCurrent(before);
      requireWithinReach(manager, before);
      const { plans, settings } = this.#context;
      const ownPrefix = planOf(plans, tenant, before)?.plan?.keyPrefix ?? settings.prefix;
      const issued = issue(this.#context, {
        ...before,
        prefix: before.proof.kind === 'imported' ? ownPrefix : before.prefix,
      });
      transaction.audit(auditActionOf('regenerate', issued.record));
      return { ...issued, record: saveKey(transaction, before, issued.record) };
    });
  }

  rotate(manager: Manager, id: string, { overlap_seconds, ...input }: Rotation): Promise<Committed<Issued>> {
    return this.#change(manager, id, async (transaction, before, tenant) => {
      const { now } = transaction;
      requireCurrent(before);
      requireWithinReach(manager, before);
      const settings = requestedSettings(input, now, settingsOf(before));
      if (statusOf(before, now) === 'disabled')
        throw new ConclaveError('key_is_final', 'enable it before it is rotated');
      if ((settings.expires_at ?? Infinity) <= now)
        throw new ConclaveError('key_is_final', 'it has expired; give expires_at');
      const draft = await draftKey(this.#context, transaction, manager, tenant, settings, before);
      const issued = issue(this.#context, { ...draft, replaces: before.id });
      const record = await addKey(transaction, issued.record);
      const endsAt = Math.min(before.expires_at ?? Infinity, now + Math.ceil(overlap_seconds * 1000));
      transaction.audit(auditActionOf('rotate', before, { replaced_by: record.id, overlap_seconds }));
      if (overlap_seconds === 0) revokeKey(transaction, before, 'rotated', { replaced_by: record.id });
      else saveKey(transaction, before, { ...before, replaced_by: record.id, expires_at: endsAt });
      if (!isCounted(before)) await requireRoom(transaction, planOf(this.#context.plans, tenant, record), record);
      return { ...issued, record };
    });
  }

  /** Resets the quotas and budgets of the key and its plan, pooled ones too. Those of the tenant itself stay. */
  resetQuota(manager: Manager, id: string): Promise<Committed<KeyRecord>> {
    return this.#change(manager, id, async (transaction, key, tenant) => {
      const metered = grantOf(this.#context, key, tenant).metering?.limits.filter(({ source }) => source !== 'tenant');
      for (const limit of [...generalLimitsOf(this.#context, key, tenant, true), ...(metered ?? [])]) {
        if (limit.kind !== 'quota' && limit.kind !== 'budget') continue;
        if (limit.former) transaction.delete(limit.former.key);
        transaction.delete(limit.key);
        transaction.delete(thresholdMarkerOf(limit.key));
      }
      transaction.audit(auditActionOf('reset_quota', key));
      return key;
    });
  }

  async #read({ tenant, id }: KeyLocation): Promise<KeyRecord> {
    const [entry] = await this.#context.store.read([ofTenant.key(tenant, id)]);
    if (!entry) throw new ConclaveError('key_not_found');
    return parseKey(entry.value);
  }

  async #locate(manager: Manager, id: string): Promise<KeyLocation> {
    const location = await locateKey(this.#context.store, id);
    if (!location || !sees(manager, location)) throw new ConclaveError('key_not_found');
    return location;
  }

  async #change<Result>(manager: Manager, id: string, change: Change<Result>): Promise<Committed<Result>> {
    const location = await this.#locate(manager, id);
    await settleExpired(this.#transactions, location.tenant);
    return this.#transactions.transactOnce(manager.author, tenantName(location.tenant), async (transaction) => {
      const [key, tenant] = await Promise.all([
        readKey(transaction, location),
        requireTenant(transaction, location.tenant),
      ]);
      if (!key) throw new ConclaveError('key_not_found');
      requireMatch(manager.ifMatch, key, 'key');
      return change(transaction, key, tenant);
    });
  }
}
