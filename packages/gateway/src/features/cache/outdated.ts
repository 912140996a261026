import { type Api, variantsOf } from '@conclave/definitions';
import type { CacheConfig } from './config.ts';
import type { SharedCache } from './store.ts';

const invalidates = ({ features }: Api): boolean => (features.cache as CacheConfig | undefined)?.invalidates === true;
const nameOf = ({ versionName, routeName }: Api): string => JSON.stringify([versionName, routeName]);
const blindTo = (api: Api): string[] => variantsOf(api).flatMap((each) => (invalidates(each) ? [] : nameOf(each)));

function missesWrites(before: Api, after: Api | undefined): boolean {
  if (before === after || !variantsOf(before).some(invalidates)) return false;
  if (after?.address !== before.address) return true;
  const known = new Set(blindTo(before));
  return blindTo(after).some((name) => !known.has(name));
}

/** Flushes an API whose writes will no longer end its entries, which a rollback would otherwise bring back. */
export function flushIfOutdated(before: Api, after: Api | undefined, cache: SharedCache): void {
  // As with a write, nothing is invalidated while the store is unavailable.
  if (missesWrites(before, after)) cache.flush(before.id).catch(() => {});
}
