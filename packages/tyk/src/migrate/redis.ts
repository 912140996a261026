import { hasCode } from '@conclave/core';
import type { PolicyLookup } from '@conclave/keys';
import type { Store } from '@conclave/store';
import { TykRecords } from '../keys/records.ts';
import { type KeyReport, reportKeys } from '../keys/report.ts';
import type { TykKeySettings } from '../keys/settings.ts';
import { differs, type Finding, same, unsupported } from './finding.ts';

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

async function countUnder(store: Store, prefix: string): Promise<number> {
  let count = 0;
  for await (const page of store.scan(prefix)) count += page.length;
  return count;
}

function findingsOf({ working, unproven, withoutPolicy, refused }: KeyReport, certificates: number): Finding[] {
  const some = (count: number, finding: Finding): Finding[] => (count > 0 ? [finding] : []);
  return [
    same(`${counted(working, 'key')} and the quota spent`),
    ...some(
      unproven,
      differs(
        counted(unproven, 'murmur32 key'),
        'as under Tyk, each also passes with up to three characters appended; rotate them',
      ),
    ),
    ...some(withoutPolicy, unsupported(counted(withoutPolicy, 'key'), 'refused; none of their policies is loaded')),
    ...[...refused].map(([field, count]) => unsupported(counted(count, 'key'), `refused because of ${field}`)),
    ...some(
      certificates,
      unsupported(
        counted(certificates, 'certificate'),
        'not read; post them to /tyk/certs, which gives them the same ids',
      ),
    ),
  ];
}

/** Reports how the keys in Tyk's Redis would fare. Writes nothing. */
export async function checkRedis(store: Store, settings: TykKeySettings, policyOf: PolicyLookup): Promise<Finding[]> {
  try {
    await store.connected();
    return findingsOf(
      await reportKeys(new TykRecords(store, settings), policyOf),
      await countUnder(store, 'cert-raw-'),
    );
  } catch (error) {
    if (!hasCode(error, 'store_unavailable', 'store_rejected')) throw error;
    return [unsupported('keys not checked', error.message)];
  }
}
