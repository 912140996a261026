import { silentLogger } from '@conclave/core';
import { Keyring } from '@conclave/keys';
import { openEmbeddedStore } from '@conclave/store';
import { onTestFinished } from 'vitest';
import { removeDir, scratchDir } from '../../../../test/support/processes.js';
import { readPolicy } from '../classic/policy.ts';
import { standardCompat } from '../compat.ts';
import { TykKeys } from './lifecycle.ts';
import { Passwords } from './passwords.ts';
import { TykRecords } from './records.ts';

export const settings = {
  compat: standardCompat,
  hashKeys: true,
  format: 'murmur64',
  fallbackFormats: [],
  passwordHash: 'bcrypt',
  findByName: true,
  listHashedKeys: true,
  allowMasterKeys: false,
  minTokenLength: 3,
  forcedLifetime: undefined,
  lifetimeRespectsExpiry: false,
};

export const rights = (...ids) => ({ access_rights: Object.fromEntries(ids.map((id) => [id, {}])) });
export const body = (patch = {}) => ({ org_id: 'acme', ...rights('shop'), ...patch });
export const named = (key) => ({ key, orgIds: ['acme'] });
export const policy = (id, patch) => readPolicy({ id, ...patch }, standardCompat);

export function ownStore() {
  const path = scratchDir();
  const store = openEmbeddedStore({ path });
  onTestFinished(async () => {
    await store.close();
    removeDir(path);
  });
  return store;
}

export function keysOn(store, patch = {}) {
  const policies = new Map();
  const policyOf = (id) => policies.get(id);
  const records = new TykRecords(store, { ...settings, ...patch });
  const keyring = new Keyring({ store, source: records, policyOf, logger: silentLogger });
  const keys = new TykKeys({
    passwords: new Passwords(),
    records,
    policyOf,
    apiOf: () => undefined,
    onChange: (id) => keyring.publishChange(id),
  });
  const load = (token, orgId = 'acme') => new Promise((resolve) => keyring.load(token, orgId, resolve));
  return { store, keys, keyring, policies, load };
}
