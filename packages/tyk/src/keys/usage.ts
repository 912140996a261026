import { idSchema } from '@conclave/definitions';
import type { Entitlements } from '@conclave/keys';
import type { Store, Write } from '@conclave/store';
import type { StoreNames } from './store-names.ts';
import type { Usages } from './view.ts';

function scopesOf(key: Entitlements): (string | undefined)[] {
  const perApi = key.apiIds.filter((id) =>
    [key.terms, ...key.policies].some(({ rights }) => rights.get(id)?.allowance),
  );
  const perPolicy = key.terms.policyIds.filter((id) => idSchema.safeParse(id).success);
  return [undefined, ...perPolicy, ...perApi];
}

export async function readUsages(store: Store, names: StoreNames, key: Entitlements): Promise<Usages> {
  const scopes = scopesOf(key);
  const counters = await store.read(scopes.map((scope) => names.quota(scope)));
  return new Map(
    scopes.map((scope, at) => {
      const { value, ttlMs } = counters[at] ?? {};
      const renewsAt = ttlMs === undefined ? 0 : Math.round((store.now() + ttlMs) / 1000);
      return [scope, { used: Number(value) || 0, renewsAt }];
    }),
  );
}

/** Resets the rates and quotas of a key, for each of the given versions of the key. */
export function resetUsage(names: StoreNames, versions: readonly Entitlements[]): Write[] {
  const scopes = [...new Set(versions.flatMap(scopesOf))];
  return scopes.flatMap((scope) => [names.quota(scope), names.rate(scope)]).map((key) => ({ op: 'delete', key }));
}
