// Resetting an owner, and the one-time link that hands over the new key. That key's secret is drawn only when the
// link is opened, so the store never holds anything that it could be made from.
import { type Author, ConclaveError } from '@conclave/core';
import type { Committed, Ledger } from '../ledger/ledger.ts';
import { fingerprintOf, ofTenant, tenantName } from '../ledger/names.ts';
import type { Transaction } from '../ledger/transaction.ts';
import { requireOwner, requireTenant, saveOwner } from '../tenants/records.ts';
import { lengthFor, randomBase58 } from './base58.ts';
import type { KeyContext } from './context.ts';
import { addKey, draftKey, wishedSettings } from './creation.ts';
import { settleExpired } from './expiry.ts';
import type { NewKey } from './fields.ts';
import { ID_LENGTH } from './format.ts';
import { revokeKey } from './lifecycle.ts';
import { pageOfAddresses } from './listing.ts';
import { type Manager, seesTenant } from './manager.ts';
import { type Issued, isSameDigest, issue } from './proof.ts';
import { isCounted, type KeyRecord, settingsOf } from './record.ts';
import { planOf, requireRoom } from './rules.ts';
import { deedOf, locateKey, readKey, saveKey } from './shelf.ts';

const REVOKED_AT_ONCE = 200;
const LINK_BITS = 256;

export interface ResetWish {
  /** By default the new key is like the owner's newest active one. */
  readonly key: Partial<NewKey>;
  readonly reason: string;
  readonly linkMs: number;
}

export interface Reset {
  readonly key: KeyRecord;
  readonly token: string;
  readonly linkExpiresAt: number;
  readonly revoked: number;
}

export class Resets {
  readonly #context: KeyContext;
  readonly #ledger: Ledger;

  constructor(context: KeyContext, ledger: Ledger) {
    this.#context = context;
    this.#ledger = ledger;
  }

  /** Also ends the owner's sessions. An owner with very many keys takes several commits, of which the last makes the key. */
  async reset(manager: Manager, tenantId: string, ownerId: string, wish: ResetWish): Promise<Committed<Reset>> {
    if (!seesTenant(manager, tenantId)) throw new ConclaveError('tenant_not_found');
    await settleExpired(this.#ledger, tenantId);
    let [revoked, model]: [number, KeyRecord | undefined] = [0, undefined];
    for (;;) {
      const { result, unreplicated } = await this.#ledger.transact(
        manager.author,
        tenantName(tenantId),
        async (transaction) => {
          const tenant = await requireTenant(transaction, tenantId);
          const owner = await requireOwner(transaction, tenantId, ownerId);
          const [keys, areAll] = await keysInForce(transaction, tenantId, ownerId);
          const like = model ?? keys.find(isCounted);
          const settings = wishedSettings({ ...wish.key, owner: ownerId }, transaction.now, like && settingsOf(like));
          const draft = await draftKey(this.#context, transaction, manager, tenant, settings, like);
          for (const key of keys) revokeKey(transaction, key, wish.reason);
          if (!areAll) return { like, count: keys.length };

          const token = draft.id + randomBase58(lengthFor(LINK_BITS));
          const linkExpiresAt = transaction.now + wish.linkMs;
          const proof = { kind: 'link', digest: fingerprintOf(token), expires_at: linkExpiresAt } as const;
          const signing = draft.signing?.type === 'hmac' ? { type: draft.signing.type } : draft.signing;
          const key = await addKey(transaction, { ...draft, signing, proof });
          if (!like) await requireRoom(transaction, planOf(this.#context.offerings, tenant, key), key);
          saveOwner(transaction, tenantId, owner, { ...owner, sessions_from: transaction.now });
          const detail = { key_id: key.id, revoked: revoked + keys.length };
          transaction.audit({ action: 'owner.reset', object: ownerId, tenant: tenantId, detail });
          return { like, count: keys.length, made: { key, token, linkExpiresAt } };
        },
      );
      [revoked, model] = [revoked + result.count, result.like];
      if (result.made) return { result: { ...result.made, revoked }, unreplicated };
    }
  }

  /** The key that a link would reveal. Uses nothing up. */
  async peek(token: string): Promise<KeyRecord> {
    return (await this.#withLink({ actor: 'link' }, token, async (_, key) => key)).result;
  }

  open(author: Author, token: string): Promise<Committed<Issued>> {
    return this.#withLink(author, token, async (transaction, key) => {
      const issued = issue(this.#context, key);
      transaction.audit(deedOf('reveal', key, { owner: key.owner }));
      return { ...issued, record: saveKey(transaction, key, issued.record) };
    });
  }

  async #withLink<Result>(
    author: Author,
    token: string,
    work: (transaction: Transaction, key: KeyRecord) => Promise<Result>,
  ): Promise<Committed<Result>> {
    const place = await locateKey(this.#context.store, token.slice(0, ID_LENGTH));
    if (!place) throw new ConclaveError('link_gone');
    return this.#ledger.transact(author, tenantName(place.tenant), async (transaction) => {
      const key = await readKey(transaction, place);
      const link = key?.status !== 'revoked' && key?.proof.kind === 'link' ? key.proof : undefined;
      const isOpen = link && link.expires_at > transaction.now && isSameDigest(link.digest, fingerprintOf(token));
      if (!key || !isOpen) throw new ConclaveError('link_gone');
      return work(transaction, key);
    });
  }
}

/** Some of an owner's keys that are not revoked, newest first, and whether those are all. */
async function keysInForce(transaction: Transaction, tenant: string, owner: string): Promise<[KeyRecord[], boolean]> {
  // A key that is made, or that moves between the ranges while they are read, makes the commit fail.
  await Promise.all([ofTenant.made, ofTenant.active].map((name) => transaction.read(name(tenant, owner))));
  const statuses = ['active', 'disabled', 'expired'] as const;
  const page = await pageOfAddresses(transaction.store, { tenant, owners: [owner], statuses, limit: REVOKED_AT_ONCE });
  const keys = await Promise.all(page.items.map((address) => readKey(transaction, address)));
  return [keys.flatMap((key) => (key && key.status !== 'revoked' ? [key] : [])), page.next_cursor === null];
}
