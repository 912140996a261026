import { hasCode, type Logger, messageOf } from '@conclave/core';
import type { Store } from '@conclave/store';
import { GrantCache } from './grant/cache.ts';
import type { Grant } from './grant/grant.ts';
import type { Credential, KeySource, Match, PolicyLookup } from './grant/terms.ts';
import { TENANT_TOPIC } from './storage/names.ts';

const CHANGES_CHANNEL = 'conclave.keys.changed';
const MAX_READ_AT_ONCE = 256;
const MAX_WAITING = 10_000;

/** A store outage gives `unavailable`, never `absent`. */
export type Lookup = Grant | 'absent' | 'malformed' | 'unavailable';

function isSameVersion({ id, preconditions }: Grant, { key }: Match): boolean {
  return id === key.id && preconditions.every(({ digest }, at) => digest === key.preconditions[at]?.digest);
}

interface PendingLookup extends Credential {
  readonly listeners: ((lookup: Lookup) => void)[];
}

export interface KeyringOptions {
  readonly store: Store;
  readonly source: KeySource;
  readonly policyOf: PolicyLookup;
  readonly logger: Logger;
}

/** Turns credentials into grants. A cached grant may be stale, which its preconditions reveal. */
export class Keyring {
  readonly #options: KeyringOptions;
  readonly #cache: GrantCache;
  #unsent = new Map<string, PendingLookup>();
  #waiting = 0;

  constructor(options: KeyringOptions) {
    this.#options = options;
    this.#cache = new GrantCache(options.policyOf);
    options.store.subscribe(CHANGES_CHANNEL, (id) => id && this.#forget(id));
  }

  cached(credential: string, orgId: string): Grant | undefined {
    return this.#cache.get(credential, orgId);
  }

  isMalformed(text: string): boolean {
    return this.#options.source.isMalformed?.(text) ?? false;
  }

  /** Reads the store afresh. Lookups in one turn of the event loop are batched. */
  load(text: string, orgId: string, listener: (lookup: Lookup) => void): void {
    const verdict = this.isMalformed(text) ? 'malformed' : this.#waiting >= MAX_WAITING && 'unavailable';
    if (verdict) {
      listener(verdict);
      return;
    }
    this.#waiting++;
    if (this.#unsent.size === 0) setImmediate(() => this.#flush());
    const name = `${orgId.length}:${orgId}${text}`;
    const pending = this.#unsent.get(name);
    if (pending) pending.listeners.push(listener);
    else this.#unsent.set(name, { text, orgId, listeners: [listener] });
  }

  /**
   * Evicts a changed key from every node's cache. Preconditions already catch the change while the store is up;
   * eviction keeps a deleted key from being admitted under the grace period of a later outage.
   */
  async publishChange(id: string): Promise<void> {
    this.#forget(id);
    await this.#options.store.publish(CHANGES_CHANNEL, id).catch(() => {});
  }

  #forget(id: string): void {
    if (id.startsWith(TENANT_TOPIC)) this.#cache.forgetTenant(id.slice(TENANT_TOPIC.length));
    else this.#cache.forget(id);
  }

  #flush(): void {
    const pendingLookups = [...this.#unsent.values()];
    this.#unsent = new Map();
    while (pendingLookups.length > 0) void this.#ask(pendingLookups.splice(0, MAX_READ_AT_ONCE));
  }

  async #ask(pendingLookups: readonly PendingLookup[]): Promise<void> {
    const matches = await this.#options.source.match(pendingLookups).catch((error: unknown) => {
      if (!hasCode(error, 'store_unavailable'))
        this.#options.logger.error({ cause: messageOf(error) }, 'Cannot read keys');
    });
    // On Redis Cluster, one key of a shard that is unavailable must not fail the others.
    if (!matches && pendingLookups.length > 1)
      return void (await Promise.all(pendingLookups.map((each) => this.#ask([each]))));
    pendingLookups.forEach((pending, at) => {
      const match = matches ? matches[at] : 'unavailable';
      const lookup = match === 'unavailable' ? match : this.#remember(pending, match);
      this.#waiting -= pending.listeners.length;
      for (const listener of pending.listeners) listener(lookup);
    });
  }

  #remember({ text, orgId }: Credential, match: Match | undefined): Lookup {
    const known = this.cached(text, orgId);
    if (known && match && isSameVersion(known, match)) return known;
    if (known) this.#cache.forget(known.id);
    return match ? this.#cache.set(text, match.key, match.anyOrg ? undefined : orgId) : 'absent';
  }
}
