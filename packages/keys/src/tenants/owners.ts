import { ConclaveError, changedFields } from '@conclave/core';
import type { Store } from '@conclave/store';
import { pageOfAddresses } from '../native/listing.ts';
import { type Manager, seesTenant } from '../native/manager.ts';
import { requireMatch } from '../storage/etag.ts';
import { ofTenant } from '../storage/names.ts';
import { readRecords } from '../storage/pages.ts';
import { patched } from '../storage/patch.ts';
import {
  type Owner,
  parseOwner,
  readOwner,
  requireOwner,
  saveOwner,
  subjectName,
  subjectOf,
} from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import type { Committed, Transactions } from '../storage/transactions.ts';
import type { NewOwner, OwnerEdit } from './fields.ts';

const MAX_GROUPS_OF_USER = 50;

export async function readOwners(store: Store, tenant: string, ids: readonly string[]): Promise<Owner[]> {
  const names = ids.map((id) => ofTenant.owner(tenant, id));
  return readRecords(store, names, parseOwner);
}

export async function groupIdsOf(store: Store, tenant: string, user: string): Promise<string[]> {
  const members = await store.page(ofTenant.memberships(tenant), { prefix: `${user} `, limit: MAX_GROUPS_OF_USER });
  return members.map((member) => member.slice(user.length + 1));
}

async function requireSound(transaction: Transaction, tenant: string, owner: Owner, before?: Owner): Promise<void> {
  const strayFields = owner.type === 'user' ? (['members'] as const) : (['subject', 'manages_tenant'] as const);
  const stray = strayFields.find((field) => owner[field] !== undefined);
  if (stray) throw new ConclaveError('invalid_request', `${stray}: a ${owner.type} has none`);

  const subject = subjectOf(owner);
  const bearer = subject === undefined ? undefined : await transaction.read(subjectName(tenant, subject));
  if (bearer !== undefined && bearer !== owner.id) throw new ConclaveError('owner_exists', bearer);

  const newcomers = owner.members?.filter((id) => !before?.members?.includes(id)) ?? [];
  const vetted = newcomers.map(async (id) => {
    const isUser = (await readOwner(transaction, tenant, id))?.type === 'user';
    if (!isUser) throw new ConclaveError('invalid_request', `members: ${id} is not a user of this tenant`);
    if ((await groupIdsOf(transaction.store, tenant, id)).length < MAX_GROUPS_OF_USER) return;
    throw new ConclaveError('invalid_request', `members: ${id} is in ${MAX_GROUPS_OF_USER} groups already`);
  });
  await Promise.all(vetted);
}

/** A tenant's users and groups. */
export class Owners {
  readonly #transactions: Transactions;

  constructor(transactions: Transactions) {
    this.#transactions = transactions;
  }

  create(manager: Manager, tenant: string, input: NewOwner): Promise<Committed<Owner>> {
    const { id, type } = input;
    return this.#change(manager, tenant, async (transaction) => {
      if (await readOwner(transaction, tenant, id)) throw new ConclaveError('owner_exists', id);
      const owner = patched<Owner>({ format: 1, id, type, permissions: [], created_at: transaction.now }, input);
      await requireSound(transaction, tenant, owner);
      saveOwner(transaction, tenant, undefined, owner);
      transaction.audit({ action: 'owner.create', object: id, tenant, detail: { type } });
      return owner;
    });
  }

  async get(manager: Manager, tenant: string, id: string): Promise<Owner> {
    return (await this.#change(manager, tenant, (transaction) => requireOwner(transaction, tenant, id))).result;
  }

  edit(manager: Manager, tenant: string, id: string, edit: OwnerEdit): Promise<Committed<Owner>> {
    return this.#change(manager, tenant, async (transaction) => {
      const before = await requireOwner(transaction, tenant, id);
      requireMatch(manager.ifMatch, before, 'owner');
      const owner = patched(before, edit);
      const changed = changedFields(before, owner);
      if (changed.length === 0) return before;
      await requireSound(transaction, tenant, owner, before);
      const saved = owner.disabled ? { ...owner, sessions_from: transaction.now } : owner;
      saveOwner(transaction, tenant, before, saved);
      transaction.audit({ action: 'owner.edit', object: id, tenant, detail: { changed } });
      return saved;
    });
  }

  /** Requires all the owner's keys to be revoked, so that a later owner with the same id revives none. */
  delete(manager: Manager, tenant: string, id: string): Promise<Committed<void>> {
    return this.#change(manager, tenant, async (transaction) => {
      const { store } = transaction;
      const owner = await requireOwner(transaction, tenant, id);
      requireMatch(manager.ifMatch, owner, 'owner');
      const counters = [ofTenant.made(tenant, id), ofTenant.active(tenant, id)];
      await Promise.all(counters.map((name) => transaction.read(name)));
      const statuses = ['active', 'disabled', 'expired'] as const;
      const keys = await pageOfAddresses(store, { tenant, owners: [id], statuses, limit: 1 });
      if (keys.items.length > 0) throw new ConclaveError('owner_in_use');
      for (const groupId of await groupIdsOf(store, tenant, id)) {
        const group = await requireOwner(transaction, tenant, groupId);
        saveOwner(transaction, tenant, group, { ...group, members: group.members?.filter((member) => member !== id) });
      }
      saveOwner(transaction, tenant, owner);
      for (const name of counters) transaction.delete(name);
      transaction.audit({ action: 'owner.delete', object: id, tenant, detail: { name: owner.name } });
    });
  }

  #change<Result>(
    manager: Manager,
    tenant: string,
    work: (transaction: Transaction) => Promise<Result>,
  ): Promise<Committed<Result>> {
    if (!seesTenant(manager, tenant)) throw new ConclaveError('tenant_not_found', tenant);
    return this.#transactions.onceInTenant(manager.author, tenant, work);
  }
}
