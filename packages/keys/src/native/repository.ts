// Reads and writes a key's record, with its indexes and counters.
import { type AuditAction, ConclaveError, type JsonObject } from '@conclave/core';
import type { Store } from '@conclave/store';
import { ALL_KEYS, locators, ofTenant, PENDING_EXPIRY_EVENTS } from '../storage/names.ts';
import { countPepperUses } from '../storage/peppers.ts';
import type { Transaction } from '../storage/transaction.ts';
import { isId, labelOf, newId } from './format.ts';
import { type KeyAddress, membersOf, positionOf, sortable } from './listing.ts';
import { peppersOf } from './proof.ts';
import {
  isCounted,
  type KeyLocation,
  type KeyRecord,
  locationOf,
  parseKey,
  parseLocation,
  statusOf,
} from './record.ts';

export async function locateKey(store: Store, id: string): Promise<KeyLocation | undefined> {
  const [entry] = isId(id) ? await store.read([locators.byId(id)]) : [];
  return entry && parseLocation(entry.value);
}

export async function readKey(transaction: Transaction, { tenant, id }: KeyAddress): Promise<KeyRecord | undefined> {
  const text = await transaction.read(ofTenant.key(tenant, id));
  return text === undefined ? undefined : parseKey(text);
}

export async function unusedId(transaction: Transaction): Promise<string> {
  const id = newId();
  return (await transaction.read(locators.byId(id))) === undefined ? id : unusedId(transaction);
}

export function auditActionOf(verb: string, key: KeyRecord, detail?: JsonObject): AuditAction {
  const keyPrefix = key.proof.kind === 'imported' ? key.prefix || undefined : labelOf(key);
  return { action: `key.${verb}`, object: key.id, tenant: key.tenant, keyPrefix, detail };
}

/** Stores a key; `before` is undefined for a new key. Returns the record as stored. */
export function saveKey(transaction: Transaction, before: KeyRecord | undefined, changed: KeyRecord): KeyRecord {
  const { now } = transaction;
  const key: KeyRecord = { ...changed, status: statusOf(changed, now), ...(before && { updated_at: now }) };
  transaction.set(ofTenant.key(key.tenant, key.id), JSON.stringify(key));
  if (!before) {
    transaction.set(locators.byId(key.id), locationOf(key));
    for (const owner of countedOwnersOf(key)) transaction.add(ofTenant.made(key.tenant, owner), 1);
  }
  keepInStep(transaction, key, before, key);
  return key;
}

/** The locator of an imported key stays, so that importing the same file again does not bring it back. */
export async function eraseKey(transaction: Transaction, key: KeyRecord): Promise<void> {
  const { tenant, id, signing } = key;
  for (const name of [ofTenant.key, ofTenant.uses, ofTenant.lastUse]) transaction.delete(name(tenant, id));
  transaction.delete(locators.byId(id));
  const byPublicKey = signing?.type === 'public_key' && locators.byPublicKey(signing.fingerprint);
  if (byPublicKey && (await transaction.read(byPublicKey)) === locationOf(key)) transaction.delete(byPublicKey);
  keepInStep(transaction, key, key, undefined);
}

/**
 * Indexes a key by its public key's fingerprint. Throws if another unrevoked key has that fingerprint, unless this key
 * replaces it.
 */
export async function registerPublicKey(transaction: Transaction, key: KeyRecord): Promise<void> {
  if (key.signing?.type !== 'public_key') return;
  const locator = locators.byPublicKey(key.signing.fingerprint);
  const location = await transaction.read(locator);
  const other = location === undefined ? undefined : await readKey(transaction, parseLocation(location));
  if (other && other.status !== 'revoked' && other.id !== key.replaces) throw new ConclaveError('public_key_taken');
  transaction.set(locator, locationOf(key));
}

/** Undefined stands for the tenant as a whole. */
function countedOwnersOf({ owner }: KeyRecord): (string | undefined)[] {
  return owner === undefined ? [undefined] : [undefined, owner];
}

function keepInStep(transaction: Transaction, key: KeyRecord, before?: KeyRecord, after?: KeyRecord): void {
  transaction.reindex(ofTenant.keys(key.tenant), membersOf(before, true), membersOf(after, true));
  transaction.reindex(ALL_KEYS, membersOf(before, false), membersOf(after, false));
  transaction.reindex(PENDING_EXPIRY_EVENTS, noticesOf(before), noticesOf(after));
  const change = Number(isCounted(after)) - Number(isCounted(before));
  for (const owner of countedOwnersOf(key)) transaction.add(ofTenant.active(key.tenant, owner), change);
  countPepperUses(transaction, peppersOf(before), peppersOf(after));
  if (before) transaction.outdated.add(key.id);
}

/** Nobody needs to hear that a key which has been revoked or replaced is about to expire. */
export function noticesOf(key: KeyRecord | undefined): string[] {
  if (key?.expires_at === undefined || key.status === 'revoked' || key.replaced_by !== undefined) return [];
  return [positionOf(sortable(key.expires_at), key)];
}
