import { Grant } from './grant.ts';
import type { PolicyLookup, StoredKey } from './terms.ts';

const MAX_RECORD_BYTES = 96 * 1024 * 1024;
/** The least size charged for an entry, which caps the cache at about 150,000 entries. */
const MIN_ENTRY_BYTES = 670;
/** A grant takes several times the memory of its key, and a few microseconds to make. */
export const MAX_GRANTS = 4096;
/** Keeps the count of look-ups a small integer. */
const LOOKUPS_WRAP = 2 ** 30;
const UNUSED = -1;

interface Entry {
  readonly key: StoredKey;
  /** The organisation within which the credential names this key; undefined for any. */
  readonly orgId: string | undefined;
  grant: Grant | undefined;
  /** The count of look-ups at its last use, or `UNUSED` since eviction last passed it. */
  usedAt: number;
}

const sizeOf = (credential: string, { bytes }: StoredKey): number =>
  Math.max(MIN_ENTRY_BYTES, bytes + credential.length);

/** Keys by the credential that was shown. Only the busiest keep their grant; the others get a new one for each request. */
export class GrantCache {
  readonly #policyOf: PolicyLookup;
  readonly #entries = new Map<string, Entry>();
  readonly #credentialsById = new Map<string, string | string[]>();
  /** The entries that hold a grant, as a ring. */
  readonly #granted: Entry[] = [];
  #nextGranted = 0;
  #evictionOrder: Iterator<[string, Entry], undefined> | undefined;
  #bytes = 0;
  #lookups = 0;

  constructor(policyOf: PolicyLookup) {
    this.#policyOf = policyOf;
  }

  get(credential: string, orgId: string): Grant | undefined {
    const entry = this.#entries.get(credential);
    return entry && (entry.orgId === undefined || entry.orgId === orgId) ? this.#grantOf(entry) : undefined;
  }

  set(credential: string, key: StoredKey, orgId: string | undefined): Grant {
    const entry: Entry = { key, orgId, grant: undefined, usedAt: UNUSED };
    // A copy, because a slice of a header would keep the whole header alive.
    const own = structuredClone(credential);
    this.#delete(own);
    this.#bytes += sizeOf(own, key);
    while (this.#bytes > MAX_RECORD_BYTES && this.#entries.size > 0) this.#evictNext();
    this.#entries.set(own, entry);
    this.#index(key.id, [...this.#credentialsOf(key.id), own]);
    return this.#grantOf(entry);
  }

  /** Drops a key under each credential that names it. */
  forget(id: string): void {
    for (const credential of this.#credentialsOf(id)) this.#delete(credential);
  }

  forgetTenant(tenant: string): void {
    for (const [credential, { key }] of this.#entries) if (key.tenant === tenant) this.#delete(credential);
  }

  #grantOf(entry: Entry): Grant {
    const { usedAt } = entry;
    this.#lookups = (this.#lookups + 1) % LOOKUPS_WRAP;
    entry.usedAt = this.#lookups;
    entry.grant &&= entry.grant.under(this.#policyOf);
    if (entry.grant) return entry.grant;
    // If every use took a place, many keys in turn would fill V8's old generation with grants that are used once.
    const isBusy = usedAt !== UNUSED && Math.abs(this.#lookups - usedAt) <= MAX_GRANTS;
    if (!isBusy && this.#granted.length === MAX_GRANTS) return new Grant(entry.key, this.#policyOf, true);
    const displaced = this.#granted[this.#nextGranted];
    if (displaced) displaced.grant = undefined;
    this.#granted[this.#nextGranted] = entry;
    this.#nextGranted = (this.#nextGranted + 1) % MAX_GRANTS;
    entry.grant = new Grant(entry.key, this.#policyOf);
    return entry.grant;
  }

  /** The clock algorithm: an entry goes if it has not been used since the last pass. */
  #evictNext(): void {
    this.#evictionOrder ??= this.#entries.entries();
    const [credential = '', entry] = this.#evictionOrder.next().value ?? [];
    if (!entry) this.#evictionOrder = undefined;
    else if (entry.usedAt === UNUSED) this.#delete(credential);
    else entry.usedAt = UNUSED;
  }

  #delete(credential: string): void {
    const entry = this.#entries.get(credential);
    if (!entry) return;
    const { key } = entry;
    entry.grant = undefined;
    this.#entries.delete(credential);
    this.#bytes -= sizeOf(credential, key);
    // An iterator that stands still keeps every table that its map has outgrown.
    if (this.#bytes < 0.9 * MAX_RECORD_BYTES) this.#evictionOrder = undefined;
    this.#index(
      key.id,
      this.#credentialsOf(key.id).filter((other) => other !== credential),
    );
  }

  #credentialsOf(id: string): readonly string[] {
    const credentials = this.#credentialsById.get(id) ?? [];
    return typeof credentials === 'string' ? [credentials] : credentials;
  }

  #index(id: string, credentials: string[]): void {
    if (credentials.length === 0) this.#credentialsById.delete(id);
    else this.#credentialsById.set(id, credentials.length === 1 ? (credentials[0] as string) : credentials);
  }
}
