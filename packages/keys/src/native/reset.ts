// Resetting an owner, and the one-time link that hands over the new key. That key's secret is generated only when the
// link is opened, so the store never holds anything that it could be made from.
import { type Author, ConclaveError } from '@conclave/core';
import { lengthFor, randomBase58 } from '../base58.ts';
import { requireMatch } from '../storage/etag.ts';
import { fingerprintOf, ofTenant, tenantName } from '../storage/names.ts';
import { type Owner, requireOwner, saveOwner } from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import type { Committed, Transactions } from '../storage/transactions.ts';
import type { KeyContext } from './context.ts';
import { addKey, draftKey, requestedSettings } from './creation.ts';
import { settleExpired } from './expiry.ts';
import type { NewKey } from './fields.ts';
import { ID_LENGTH } from './format.ts';
import { revokeKey } from './lifecycle.ts';
import { pageOfAddresses } from './listing.ts';
import { type Manager, seesTenant } from './manager.ts';
import { type Issued, isSameDigest, issue } from './proof.ts';
import { isCounted, type KeyRecord, type KeyStatus, STATUSES, settingsOf } from './record.ts';
import { auditActionOf, locateKey, readKey, saveKey } from './repository.ts';
import { planOf, requireRoom } from './rules.ts';

const REVOKED_AT_ONCE = 200;
/** Enough to get past the keys that rotations have replaced. */
const CANDIDATES = 50;
const LINK_BITS = 256;

export interface ResetRequest {
  /** By default the new key is like the owner's newest active one, or else their newest of any status. */
  readonly key: Partial<NewKey>;
  readonly reason: string;
  readonly linkMs: number;
}

export interface Reset {
  readonly key: KeyRecord;
  readonly token: string;
  readonly linkExpiresAt: number;
  readonly revoked: number;
  /** The id of the key whose settings the new one has, unless the owner had none. */
  readonly copiedFrom: string | undefined;
}

export class Resets {
  readonly #context: KeyContext;
  readonly #transactions: Transactions;

  constructor(context: KeyContext, transactions: Transactions) {
    this.#context = context;
    this.#transactions = transactions;
  }

  /** Also ends the owner's sessions. Very many keys take several commits, and the last commit creates the new key. */
  async reset(manager: Manager, tenantId: string, ownerId: string, input: ResetRequest): Promise<Committed<Reset>> {
    if (!seesTenant(manager, tenantId)) throw new ConclaveError('tenant_not_found', tenantId);
    await settleExpired(this.#transactions, tenantId);
    let [revoked, model]: [number, KeyRecord | undefined] = [0, undefined];
    for (;;) {
      const step = await this.#transactions.inTenant(manager.author, tenantId, async (transaction, tenant) => {
        const owner = await requireOwner(transaction, tenantId, ownerId);
        // A reset that has begun to revoke must go on to its end.
        if (revoked === 0) requireMatch(manager.ifMatch, owner, 'owner');
        const [keys, areAll] = await keysInForce(transaction, tenantId, ownerId);
        const like = model ?? (await keyToCopy(transaction, tenantId, owner));
        const settings = requestedSettings({ ...input.key, owner: ownerId }, transaction.now, like && settingsOf(like));
        if (like && (settings.expires_at ?? Infinity) <= transaction.now) {
          const remedy = 'give the new key expires_at or expires_in_seconds';
          throw new ConclaveError('key_is_final', `the owner's last key, ${like.id}, has expired; ${remedy}`);
        }
        const draft = await draftKey(this.#context, transaction, manager, tenant, settings, like);
        for (const key of keys) revokeKey(transaction, key, input.reason);
        if (!areAll) return { like, count: keys.length };

        const token = draft.id + randomBase58(lengthFor(LINK_BITS));
        const linkExpiresAt = transaction.now + input.linkMs;
        const proof = { kind: 'link', digest: fingerprintOf(token), expires_at: linkExpiresAt } as const;
        const signing = draft.signing?.type === 'hmac' ? { type: draft.signing.type } : draft.signing;
        const key = await addKey(transaction, { ...draft, signing, proof });
        if (!isCounted(like)) await requireRoom(transaction, planOf(this.#context.plans, tenant, key), key);
        saveOwner(transaction, tenantId, owner, { ...owner, sessions_from: transaction.now });
        const detail = { key_id: key.id, revoked: revoked + keys.length, copied_from: like?.id };
        transaction.audit({ action: 'owner.reset', object: ownerId, tenant: tenantId, detail });
        return { like, count: keys.length, made: { key, token, linkExpiresAt } };
      });
      const { result, unreplicated } = step;
      [revoked, model] = [revoked + result.count, result.like];
      if (result.made) return { result: { ...result.made, revoked, copiedFrom: model?.id }, unreplicated };
    }
  }

  /** The key that a link would reveal. Uses nothing up. */
  async peek(token: string): Promise<KeyRecord> {
    return (await this.#withLink({ actor: 'link' }, token, async (_, key) => key)).result;
  }

  open(author: Author, token: string): Promise<Committed<Issued>> {
    return this.#withLink(author, token, async (transaction, key) => {
      const issued = issue(this.#context, key);
      transaction.audit(auditActionOf('reveal', key, { owner: key.owner }));
      return { ...issued, record: saveKey(transaction, key, issued.record) };
    });
  }

  async #withLink<Result>(
    author: Author,
    token: string,
    work: (transaction: Transaction, key: KeyRecord) => Promise<Result>,
  ): Promise<Committed<Result>> {
    const location = await locateKey(this.#context.store, token.slice(0, ID_LENGTH));
    if (!location) throw new ConclaveError('link_gone');
    return this.#transactions.transact(author, tenantName(location.tenant), async (transaction) => {
      const key = await readKey(transaction, location);
      const link = key?.status !== 'revoked' && key?.proof.kind === 'link' ? key.proof : undefined;
      const isOpen = link && link.expires_at > transaction.now && isSameDigest(link.digest, fingerprintOf(token));
      if (!key || !isOpen) throw new ConclaveError('link_gone');
      return work(transaction, key);
    });
  }
}

/** A leaked key is often revoked before the reset, and its restrictions must not end with it. */
async function keyToCopy(transaction: Transaction, tenant: string, owner: Owner): Promise<KeyRecord | undefined> {
  async function newest(statuses: readonly KeyStatus[]): Promise<KeyRecord[]> {
    const page = await pageOfAddresses(transaction.store, { tenant, owners: [owner.id], statuses, limit: CANDIDATES });
    const keys = await Promise.all(page.items.map((address) => readKey(transaction, address)));
    // A key revoked before the owner was created belonged to an earlier owner with this id.
    return keys.flatMap((key) => (key && (key.revoked_at ?? Infinity) >= owner.created_at ? [key] : []));
  }
  const active = (await newest(['active'])).find(isCounted);
  if (active) return active;
  const keys = await newest(STATUSES);
  return keys.find((key) => key.replaced_by === undefined) ?? keys[0];
}

/** Some of an owner's keys that are not revoked, newest first, and whether those are all. */
async function keysInForce(transaction: Transaction, tenant: string, owner: string): Promise<[KeyRecord[], boolean]> {
  // Reading the counters makes the commit fail if a key is created or changes status while the index is read.
  await Promise.all([ofTenant.made, ofTenant.active].map((name) => transaction.read(name(tenant, owner))));
  const statuses = ['active', 'disabled', 'expired'] as const;
  const page = await pageOfAddresses(transaction.store, { tenant, owners: [owner], statuses, limit: REVOKED_AT_ONCE });
  const keys = await Promise.all(page.items.map((address) => readKey(transaction, address)));
  return [keys.flatMap((key) => (key && key.status !== 'revoked' ? [key] : [])), page.next_cursor === null];
}
