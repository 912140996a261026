import { LRUCache } from 'lru-cache';
import type { Grant } from './grant.ts';

const MAX_RECORD_BYTES = 96 * 1024 * 1024;
/** The least size charged for an entry, which caps the cache at about 150,000 entries. */
const MIN_ENTRY_BYTES = 670;

export interface CachedGrant {
  grant: Grant;
  /** The organisation within which the credential names this key; undefined for any. */
  readonly orgId: string | undefined;
}

/** Grants by the credential that was shown. The least recently used go first. */
export class GrantCache {
  readonly #credentialsById = new Map<string, string[]>();
  readonly #entries = new LRUCache<string, CachedGrant>({
    maxSize: MAX_RECORD_BYTES,
    onInsert: ({ grant }, credential) => this.#index(grant.id, [...this.#credentialsOf(grant.id), credential]),
    dispose: ({ grant }, credential) =>
      this.#index(
        grant.id,
        this.#credentialsOf(grant.id).filter((other) => other !== credential),
      ),
  });

  get(credential: string, orgId: string): CachedGrant | undefined {
    const entry = this.#entries.get(credential);
    return entry && (entry.orgId === undefined || entry.orgId === orgId) ? entry : undefined;
  }

  set(credential: string, entry: CachedGrant, recordBytes: number): void {
    // A copy, because a slice of a header would keep the whole header alive.
    this.#entries.set(structuredClone(credential), entry, {
      size: Math.max(MIN_ENTRY_BYTES, recordBytes + credential.length),
    });
  }

  /** Drops a key under each credential that names it. */
  forget(id: string): void {
    for (const credential of this.#credentialsOf(id)) this.#entries.delete(credential);
  }

  forgetTenant(tenant: string): void {
    const stale = [...this.#entries].filter(([, { grant }]) => grant.keyOwner?.tenant === tenant);
    for (const [credential] of stale) this.#entries.delete(credential);
  }

  #credentialsOf(id: string): readonly string[] {
    return this.#credentialsById.get(id) ?? [];
  }

  #index(id: string, credentials: string[]): void {
    if (credentials.length > 0) this.#credentialsById.set(id, credentials);
    else this.#credentialsById.delete(id);
  }
}
