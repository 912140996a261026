import { Entitlements, type PolicyLookup } from '@conclave/keys';
import type { TykRecords } from './records.ts';
import { readRecord, restrictionsOf } from './session.ts';
import { RECORD_PREFIX, StoreNames } from './store-names.ts';

const MURMUR32_HASH = /^[0-9a-f]{8}$/;

/** How the keys in a store fare here. */
export interface KeyReport {
  working: number;
  /** The working keys that are stored under murmur32 with no verifier. */
  unproven: number;
  withoutPolicy: number;
  /** By the field that is not enforced. */
  readonly refused: Map<string, number>;
}

export async function reportKeys({ store, settings }: TykRecords, policyOf: PolicyLookup): Promise<KeyReport> {
  const report: KeyReport = { working: 0, unproven: 0, withoutPolicy: 0, refused: new Map() };
  const seen = new Set<string>();
  for await (const page of store.scan(RECORD_PREFIX)) {
    const names = page.filter((name) => !seen.has(name) && seen.add(name));
    const allNames = names.map((name) => new StoreNames(store, name.slice(RECORD_PREFIX.length), settings.hashKeys));
    const entries =
      allNames.length > 0 ? await store.read(allNames.flatMap(({ record, verifier }) => [record, verifier])) : [];
    for (const [at, { name }] of allNames.entries()) {
      const [record, verifier] = entries.slice(2 * at, 2 * at + 2);
      if (!record) continue;
      const { document, session } = readRecord(record.value, settings);
      if (session.metadata.TykJWTSessionID) report.working++;
      else if (session.status === 'unenforceable') {
        const field =
          restrictionsOf(document)[0]?.replace(/^access_rights\.[^.]*\./, 'access_rights.*.') ??
          'a record that cannot be read';
        report.refused.set(field, (report.refused.get(field) ?? 0) + 1);
      } else if (new Entitlements(session, policyOf).policyError) report.withoutPolicy++;
      else {
        report.working++;
        if (settings.hashKeys && MURMUR32_HASH.test(name) && !verifier) report.unproven++;
      }
    }
  }
  return report;
}
