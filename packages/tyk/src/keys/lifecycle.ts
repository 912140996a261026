import { randomBytes } from 'node:crypto';
import { type Author, ConclaveError, type ErrorCode, type JsonObject } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import { auditLogsOf, Entitlements, type PolicyLookup } from '@conclave/keys';
import { auditWrites, PartialCommitError, type Write } from '@conclave/store';
import type { TykApi } from '../classic/tyk-api.ts';
import { lifetimeMs } from './lifetime.ts';
import { type KeyFilter, listKeys } from './listing.ts';
import type { Passwords } from './passwords.ts';
import type { Found, KeyReference, TykRecords } from './records.ts';
import { readRecord, readSession, rejectUnsupportedKey, updated, withFields } from './session.ts';
import type { StoreNames } from './store-names.ts';
import { hashFunctionOf, randomName, tokenFor } from './token.ts';
import { readUsages, resetUsage } from './usage.ts';
import { verifierOf, verifies } from './verifier.ts';
import { viewOf } from './view.ts';

const MAX_ATTEMPTS = 64;
const MAX_RECORD_BYTES = 1024 * 1024;

export interface KeyChange {
  /** The token, or the hash where the key was named by that. */
  readonly key: string;
  /** Undefined where keys are not hashed. */
  readonly hash: string | undefined;
  /** No replica confirmed the change, so a failover of Redis could undo it. */
  readonly unreplicated: boolean;
}

export interface TykKeysOptions {
  readonly records: TykRecords;
  readonly passwords: Passwords;
  readonly policyOf: PolicyLookup;
  readonly apiOf: (id: string) => (Api & Partial<TykApi>) | undefined;
  /** Runs once a key that existed has been changed or deleted. */
  readonly onChange: (id: string) => Promise<void>;
}

/** A change to one key, which is made only if the key's record is still as it was read. */
interface Plan {
  readonly names: StoreNames;
  readonly token: string | undefined;
  readonly before: Found | undefined;
  readonly writes: readonly Write[];
}

/** A key that may sign always has a secret. */
function signingFields(key: Entitlements, before?: Entitlements): JsonObject {
  if (!key.allowsSigning || key.terms.proofs?.hmacSecret) return {};
  return { hmac_string: before?.terms.proofs?.hmacSecret || randomBytes(33).toString('base64') };
}

/** Creates, reads, changes and deletes keys in Tyk's format. Any node may do so. */
export class TykKeys {
  readonly #options: TykKeysOptions;
  readonly #records: TykRecords;
  readonly #author: Author;

  constructor(options: TykKeysOptions, author: Author = { actor: 'unknown' }) {
    this.#author = author;
    this.#options = options;
    this.#records = options.records;
  }

  /** The same keys, with each change audited under this name. */
  by(author: Author): TykKeys {
    return new TykKeys(this.#options, author);
  }

  /** Makes a key with a random name, or under `name`, where it replaces a key of that very name. */
  async create(body: JsonObject, name?: string, keepUsage = false): Promise<KeyChange> {
    const key = this.#accept(body);
    const document = withFields(body, {
      ...this.#birthFields(key),
      ...signingFields(key),
      ...(await this.#passwordFields(key)),
    });
    const change = await this.#commit(async () => {
      const { names, token } = this.#locate(key.terms.orgId, name ?? randomName());
      const [before] = await this.#records.read([{ names, token }]);
      if (before && name === undefined) return undefined;
      if (before) this.#rejectCollision(before, token);
      const weak = this.#records.settings.hashKeys && hashFunctionOf(token) !== 'sha256';
      const versions = before ? [key, this.#entitlementsOf(before)] : [key];
      const reset = before && (keepUsage || this.#keepsUsage(key)) ? [] : resetUsage(names, versions);
      return {
        names,
        token,
        before,
        writes: [...this.#save(names, document, weak ? verifierOf(token) : undefined), ...reset],
      };
    });
    // As in Tyk, a user's token is not shown where its hash can name it.
    return key.terms.proofs?.password && change.hash && name !== undefined ? { ...change, key: '' } : change;
  }

  async read(reference: KeyReference): Promise<JsonObject> {
    const found = await this.#find(reference, 'key_not_found');
    const { document, session } = readRecord(found.record.value, this.#records.settings);
    const key = new Entitlements(session, this.#options.policyOf);
    return viewOf(document, key, await readUsages(this.#records.store, found.names, key));
  }

  preview(body: JsonObject): JsonObject {
    return viewOf(body, this.#accept(body), new Map());
  }

  list(filter: KeyFilter): Promise<string[]> {
    return listKeys(this.#records, this.#options.policyOf, filter);
  }

  update(reference: KeyReference, body: JsonObject, keepUsage: boolean): Promise<KeyChange> {
    return this.#change(reference, 'key_to_update_not_found', async (found, stored) => {
      const [key, before] = [this.#accept(body), this.#entitlementsOf(found)];
      const secrets = { ...signingFields(key, before), ...(await this.#passwordFields(key, before)) };
      const document = withFields(updated(stored, body), { ...this.#changeFields(), ...secrets });
      const reset = keepUsage || this.#keepsUsage(key) ? [] : resetUsage(found.names, [key, before]);
      return [...this.#save(found.names, document, found.verifier), ...reset];
    });
  }

  /** Takes the hash, or the token where keys are not hashed. What the key has spent stays spent. */
  setPolicies(name: string, policyIds: readonly string[]): Promise<KeyChange> {
    const reference = this.#records.settings.hashKeys ? { hash: name } : { key: name, orgIds: [''] };
    return this.#change(reference, 'key_not_found', (found, stored) => {
      const document = withFields(stored, { apply_policies: policyIds, apply_policy_id: '', ...this.#changeFields() });
      this.#usable(document);
      return this.#save(found.names, document, found.verifier);
    });
  }

  delete(reference: KeyReference, absent: ErrorCode = 'key_to_delete_not_found'): Promise<KeyChange> {
    return this.#change(reference, absent, (found) => [
      { op: 'delete', key: found.names.record },
      { op: 'delete', key: found.names.verifier },
      ...resetUsage(found.names, [this.#entitlementsOf(found)]),
    ]);
  }

  #accept(body: JsonObject): Entitlements {
    rejectUnsupportedKey(body);
    return this.#usable(body);
  }

  #usable(document: JsonObject): Entitlements {
    const key = new Entitlements(readSession(document, this.#records.settings), this.#options.policyOf);
    if (key.policyError) throw new ConclaveError('key_policies_unusable', key.policyError);
    if (key.apiIds.length === 0 && !key.terms.opensEveryApi) throw new ConclaveError('key_without_access');
    return key;
  }

  #entitlementsOf({ record }: Found): Entitlements {
    return new Entitlements(readRecord(record.value, this.#records.settings).session, this.#options.policyOf);
  }

  #locate(orgId: string, name: string): { names: StoreNames; token: string } {
    const { format, minTokenLength } = this.#records.settings;
    const token = tokenFor(orgId, name, format);
    const names = this.#records.namesOf(token);
    if (/["\\\p{Cc}]/u.test(orgId + name)) {
      throw new ConclaveError('invalid_key', 'its name and org_id must hold no quote, backslash or control character');
    }
    if (!names) throw new ConclaveError('invalid_key', 'its name and org_id are too long');
    if (name.length < minTokenLength || name === orgId) {
      throw new ConclaveError('invalid_key', `its name is shorter than min_token_length (${minTokenLength})`);
    }
    return { names, token };
  }

  /** Without a verifier, 32 bits are too few to tell the same key from another. */
  #rejectCollision({ verifier }: Found, token: string): void {
    if (!this.#records.settings.hashKeys) return;
    if (verifier === undefined ? hashFunctionOf(token) !== 'murmur32' : verifies(verifier, token)) return;
    throw new ConclaveError('key_hash_taken', 'choose another name or hash_key_function, or update the key instead');
  }

  #keepsUsage({ apiIds }: Entitlements): boolean {
    return apiIds.length > 0 && apiIds.every((id) => this.#options.apiOf(id)?.keepsUsage);
  }

  /** A password is given in the clear, unless it is the stored hash written back. */
  async #passwordFields({ terms }: Entitlements, before?: Entitlements): Promise<JsonObject> {
    const given = terms.proofs?.password?.hash;
    if (!given || given === before?.terms.proofs?.password?.hash) return {};
    const { kind, hash } = await this.#options.passwords.store(given, this.#records.settings.passwordHash);
    return { basic_auth_data: { password: hash, hash_type: kind } };
  }

  #changeFields(): JsonObject {
    return { last_updated: String(Math.floor(this.#records.store.now() / 1000)) };
  }

  #birthFields({ policies }: Entitlements): JsonObject {
    const now = this.#records.store.now();
    const trial = policies.findLast((policy) => policy.keyExpirySeconds > 0);
    return {
      date_created: new Date(now).toISOString(),
      ...this.#changeFields(),
      ...(trial && { expires: Math.floor(now / 1000) + trial.keyExpirySeconds }),
    };
  }

  #save(names: StoreNames, document: JsonObject, verifier: string | undefined): Write[] {
    const { settings, store } = this.#records;
    const value = JSON.stringify(document);
    if (Buffer.byteLength(value) > MAX_RECORD_BYTES) {
      throw new ConclaveError('invalid_key', `it is larger than ${MAX_RECORD_BYTES} bytes`);
    }
    const session = readSession(document, settings);
    const { policies, apiIds } = new Entitlements(session, this.#options.policyOf);
    const apis = apiIds.flatMap((id) => this.#options.apiOf(id)?.keyLifetime ?? []);
    const retentions = policies.map((policy) => policy.retention);
    const ttlMs = lifetimeMs({ session, retentions, apis }, settings, store.now());
    const writes: Write[] = [{ op: 'set', key: names.record, value, ttlMs }];
    // The verifier outlives its record a little, so that the record is never there without it.
    if (verifier) writes.push({ op: 'set', key: names.verifier, value: verifier, ttlMs: ttlMs && ttlMs + 1000 });
    return writes;
  }

  async #find(reference: KeyReference, absent: ErrorCode): Promise<Found> {
    const found = await this.#records.find(reference);
    if (!found) throw new ConclaveError(absent);
    return found;
  }

  #change(
    reference: KeyReference,
    absent: ErrorCode,
    writesFor: (found: Found, stored: JsonObject) => Write[] | Promise<Write[]>,
  ): Promise<KeyChange> {
    return this.#commit(async () => {
      const before = await this.#find(reference, absent);
      const { document } = readRecord(before.record.value, this.#records.settings);
      return { names: before.names, token: before.token, before, writes: await writesFor(before, document) };
    });
  }

  #audit({ names, before, writes }: Plan): Write[] {
    const { settings, store } = this.#records;
    const saved = writes.find((write) => write.op === 'set' && write.key === names.record);
    const record = saved?.op === 'set' ? saved.value : (before?.record.value ?? '{}');
    const { orgId, alias } = readRecord(record, settings).session;
    const tenant = orgId.slice(0, 200);
    // Once the record is gone, only this entry has its name.
    const detail = !saved && alias ? { name: alias.slice(0, 200) } : undefined;
    const action = `tyk_key.${saved ? (before ? 'edit' : 'create') : 'delete'}`;
    return auditWrites(auditLogsOf(tenant), this.#author, { action, object: names.id, tenant, detail }, store.now());
  }

  /** Plans anew whenever another write came first, so a late update cannot bring a deleted key back. */
  async #commit(plan: () => Promise<Plan | undefined>): Promise<KeyChange> {
    const { settings, store } = this.#records;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const planned = await plan();
      if (!planned) continue;
      const { names, token, before, writes } = planned;
      const checks = [{ key: names.record, value: before?.record.value }];
      const result = await store
        .commit({ checks, writes: [...writes, ...this.#audit(planned)], durable: true })
        .catch(async (error: unknown) => {
          // The change is in force, so no node may keep the old version for its grace.
          if (before && error instanceof PartialCommitError) await this.#options.onChange(names.id);
          throw error;
        });
      if (!result.ok) continue;
      if (before) await this.#options.onChange(names.id);
      return {
        key: token ?? names.name,
        hash: settings.hashKeys ? names.name : undefined,
        unreplicated: result.unreplicated,
      };
    }
    throw new ConclaveError('key_contended');
  }
}
