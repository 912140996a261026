import { digestOf, type Store } from '@conclave/store';
import { LRUCache } from 'lru-cache';
import { ofTenant, tenantName } from '../storage/names.ts';
import { parseOwner, parseTenant, type Tenant } from '../storage/tenants.ts';
import { type KeyLocation, parseKey, parseLocation } from './record.ts';
import type { ResolvedKey } from './resolved-key.ts';

const MAX_TENANT_BYTES = 8 * 1024 * 1024;
const NAMES_PER_KEY = 4;

function namesOf({ tenant, id, owner = '' }: KeyLocation): string[] {
  return [ofTenant.key(tenant, id), ofTenant.version(tenant), tenantName(tenant), ofTenant.owner(tenant, owner)];
}

/** Reads keys with their tenants and owners, in two calls however many there are. */
export class KeyResolver {
  readonly #store: Store;
  /** Lets the keys of one tenant share one parsed record. */
  readonly #tenants = new LRUCache<string, Tenant>({
    maxSize: MAX_TENANT_BYTES,
    sizeCalculation: (_, text) => text.length,
    memoMethod: parseTenant,
  });

  constructor(store: Store) {
    this.#store = store;
  }

  /** One result for each locator. */
  async read(locators: readonly string[]): Promise<(ResolvedKey | undefined)[]> {
    if (locators.length === 0) return [];
    const locations = (await this.#store.read(locators)).map((entry) => entry && parseLocation(entry.value));
    const names = locations.flatMap((location) => (location ? namesOf(location) : []));
    const values = names.length === 0 ? [] : (await this.#store.read(names)).map((entry) => entry?.value);
    return locations.map((location) => {
      if (!location) return undefined;
      const [keyName = '', versionName = ''] = names.splice(0, NAMES_PER_KEY);
      const [key, version, tenant, owner] = values.splice(0, NAMES_PER_KEY);
      if (key === undefined || tenant === undefined) return undefined;
      return {
        key: parseKey(key),
        tenant: this.#tenants.memo(tenant),
        owner: owner === undefined ? undefined : parseOwner(owner),
        bytes: key.length,
        preconditions: [
          { key: keyName, digest: digestOf(key) },
          { key: versionName, digest: version && digestOf(version) },
        ],
      };
    });
  }
}
