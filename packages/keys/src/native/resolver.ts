import { digestOf, type Store } from '@conclave/store';
import { LRUCache } from 'lru-cache';
import { ofTenant, tenantName } from '../storage/names.ts';
import { parseOwner, parseTenant, type Tenant } from '../storage/tenants.ts';
import { KeyShapes } from './key-shape.ts';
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
  readonly #shapes = new KeyShapes();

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
      const [, versionName = ''] = names.splice(0, NAMES_PER_KEY);
      const [text, version, tenantText, ownerText] = values.splice(0, NAMES_PER_KEY);
      if (text === undefined || tenantText === undefined) return undefined;
      const [key, tenant] = [parseKey(text), this.#tenants.memo(tenantText)];
      const owner = ownerText === undefined ? undefined : parseOwner(ownerText);
      const shape = this.#shapes.of(this.#store, key, tenant, owner, {
        key: versionName,
        digest: version && digestOf(version),
      });
      return { key, tenant, owner, shape, digest: digestOf(text), bytes: text.length };
    });
  }
}
