import { ConclaveError } from '@conclave/core';
import { Entitlements, type PolicyLookup } from '@conclave/keys';
import type { TykRecords } from './records.ts';
import { readRecord } from './session.ts';
import { RECORD_PREFIX } from './store-names.ts';

const MAX_LISTED = 1_000_000;

export interface KeyFilter {
  readonly orgId?: string | undefined;
  readonly apiId?: string | undefined;
}

/** Tyk keeps no index of its keys, so this walks the store, a page at a time. */
export async function listKeys(records: TykRecords, policyOf: PolicyLookup, filter: KeyFilter): Promise<string[]> {
  const { store, settings } = records;
  if (settings.hashKeys && !settings.listHashedKeys) throw new ConclaveError('key_listing_off');
  const passes = (value: string): boolean => {
    const { session } = readRecord(value, settings);
    if (filter.orgId && session.orgId !== filter.orgId) return false;
    return !filter.apiId || new Entitlements(session, policyOf).on(filter.apiId) !== undefined;
  };
  const names = new Set<string>();
  for await (const page of store.scan(RECORD_PREFIX)) {
    const entries = page.length > 0 && (filter.orgId || filter.apiId) ? await store.read(page) : undefined;
    page.forEach((key, at) => {
      const entry = entries?.[at];
      if (!entries || (entry && passes(entry.value))) names.add(key.slice(RECORD_PREFIX.length));
    });
    if (names.size > MAX_LISTED) throw new ConclaveError('too_many_keys', `over ${MAX_LISTED}; filter them`);
  }
  return [...names].sort();
}
