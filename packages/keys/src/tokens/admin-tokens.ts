// `conclave_admin_<id>_<secret><checksum>`. The secret has 256 random bits, so a plain SHA-256 keeps it.

import { ConclaveError } from '@conclave/core';
import { parseVersioned, type Store } from '@conclave/store';
import { BASE58, lengthFor, randomBase58 } from '../base58.ts';
import { ID_LENGTH, newId, withChecksum } from '../native/format.ts';
import { type Manager, seesTenant } from '../native/manager.ts';
import { isSameDigest } from '../native/proof.ts';
import { type ExpiryRequest, requestedExpiry } from '../native/rules.ts';
import { fingerprintOf, TOKEN_COUNT, TOKENS, tenantName, tokenName } from '../storage/names.ts';
import { readRecords } from '../storage/pages.ts';
import { generationOf } from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import type { Committed, Transactions } from '../storage/transactions.ts';

const PREFIX = 'conclave_admin_';
const TOKEN = new RegExp(`^${PREFIX}(${BASE58}{${ID_LENGTH}})_${BASE58}{50}$`);
const LABEL = new RegExp(`^(?:${PREFIX}|token:)(${BASE58}{${ID_LENGTH}})(?:$|_)`);
const SECRET_BITS = 256;
const MAX_TOKENS = 10_000;

/** Each role includes the roles before it. */
export const ROLES = ['viewer', 'key_manager', 'admin'] as const;

export type Role = (typeof ROLES)[number];

export interface AdminToken {
  readonly format: 1;
  readonly id: string;
  readonly name: string;
  readonly role: Role;
  /** Restricts the token to this tenant. */
  readonly tenant?: string;
  readonly digest: string;
  readonly created_at: number;
  readonly created_by: string;
  readonly expires_at?: number;
  readonly revoked_at?: number;
}

export interface NewAdminToken extends ExpiryRequest {
  readonly name: string;
  readonly role: Role;
  readonly tenant?: string | null;
}

/** The id in a token, even in one that is cut short, or in the actor `token:<id>`. */
export const tokenIdIn = (text: string): string | undefined => LABEL.exec(text)?.[1];

export const parseToken = (text: string): AdminToken => parseVersioned(text, 1, 'an admin token');

export function tokenStatusOf(
  { revoked_at, expires_at = Infinity }: AdminToken,
  now: number,
): 'active' | 'revoked' | 'expired' {
  if (revoked_at !== undefined) return 'revoked';
  return expires_at <= now ? 'expired' : 'active';
}

/** Newest first. */
export async function listTokens(store: Store): Promise<AdminToken[]> {
  const names = (await store.page(TOKENS, { limit: MAX_TOKENS })).map(tokenName);
  return (await readRecords(store, names, parseToken)).sort(
    (a, b) => b.created_at - a.created_at || (a.id < b.id ? 1 : -1),
  );
}

/** A tenant does not see the revoked tokens of a deleted tenant that had its id. */
async function visibleTo(store: Store, { tenant }: Manager, tokens: AdminToken[]): Promise<AdminToken[]> {
  if (tenant === undefined) return tokens;
  const generation = (await generationOf(store, tenant)) ?? 0;
  return tokens.filter((token) => token.tenant === tenant && (token.revoked_at ?? Infinity) >= generation);
}

export class AdminTokens {
  readonly #transactions: Transactions;

  constructor(transactions: Transactions) {
    this.#transactions = transactions;
  }

  /** `latestExpiry` is the calling token's expiry, which the new token cannot outlive. */
  create(
    manager: Manager,
    input: NewAdminToken,
    latestExpiry = Infinity,
  ): Promise<Committed<[AdminToken, secret: string]>> {
    const tenant = input.tenant ?? manager.tenant;
    const id = newId();
    const secret = withChecksum(`${PREFIX}${id}_${randomBase58(lengthFor(SECRET_BITS))}`);
    // A repeat draws another id, and must still find the first attempt's marker.
    const anchor = manager.author.idempotencyId === undefined ? tokenName(id) : TOKENS;
    return this.#transactions.transactOnce(manager.author, anchor, async (transaction) => {
      if (tenant !== undefined && !(seesTenant(manager, tenant) && (await transaction.read(tenantName(tenant))))) {
        throw new ConclaveError('tenant_not_found', tenant);
      }
      if (await transaction.read(tokenName(id))) throw new ConclaveError('key_contended');
      if ((await transaction.count(TOKEN_COUNT)) >= MAX_TOKENS)
        throw new ConclaveError('too_many_tokens', `${MAX_TOKENS}`);
      const expiresAt = Math.min(requestedExpiry(input, transaction.now) ?? Infinity, latestExpiry);
      const token: AdminToken = {
        format: 1,
        id,
        name: input.name,
        role: input.role,
        tenant,
        digest: fingerprintOf(secret),
        created_at: transaction.now,
        created_by: manager.author.actor,
        expires_at: expiresAt === Infinity ? undefined : expiresAt,
      };
      transaction.set(tokenName(id), JSON.stringify(token));
      transaction.reindex(TOKENS, [], [id]);
      transaction.add(TOKEN_COUNT, 1);
      transaction.audit({ action: 'token.create', object: id, tenant, detail: { name: input.name, role: input.role } });
      return [token, secret];
    });
  }

  async list(manager: Manager): Promise<AdminToken[]> {
    const { store } = this.#transactions;
    return visibleTo(store, manager, await listTokens(store));
  }

  async get(manager: Manager, id: string): Promise<AdminToken> {
    return (await this.#change(manager, id, (_, token) => token)).result;
  }

  revoke(manager: Manager, id: string): Promise<Committed<AdminToken>> {
    return this.#change(manager, id, (transaction, before) => {
      if (before.revoked_at !== undefined) return before;
      const token = { ...before, revoked_at: transaction.now };
      transaction.set(tokenName(id), JSON.stringify(token));
      transaction.audit({ action: 'token.revoke', object: id, tenant: token.tenant });
      return token;
    });
  }

  delete(manager: Manager, id: string): Promise<Committed<void>> {
    return this.#change(manager, id, (transaction, { tenant, name }) => {
      transaction.delete(tokenName(id));
      transaction.reindex(TOKENS, [id], []);
      transaction.add(TOKEN_COUNT, -1);
      transaction.audit({ action: 'token.delete', object: id, tenant, detail: { name } });
    });
  }

  /** The active token that matches `text`. The store is read for each request, so a revocation takes effect at once. */
  async authenticate(text: string): Promise<AdminToken | undefined> {
    const id = TOKEN.exec(text)?.[1];
    const token = id === undefined ? undefined : await this.inForce(id);
    return token && isSameDigest(token.digest, fingerprintOf(text)) ? token : undefined;
  }

  async inForce(id: string): Promise<AdminToken | undefined> {
    const { store } = this.#transactions;
    const [entry] = await store.read([tokenName(id)]);
    const token = entry && parseToken(entry.value);
    return token && tokenStatusOf(token, store.now()) === 'active' ? token : undefined;
  }

  #change<Result>(
    manager: Manager,
    id: string,
    change: (transaction: Transaction, token: AdminToken) => Result,
  ): Promise<Committed<Result>> {
    return this.#transactions.transactOnce(manager.author, tokenName(id), async (transaction) => {
      const text = await transaction.read(tokenName(id));
      const [token] = await visibleTo(transaction.store, manager, text === undefined ? [] : [parseToken(text)]);
      if (!token) throw new ConclaveError('token_not_found');
      return change(transaction, token);
    });
  }
}
