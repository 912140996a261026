import { pace } from '@conclave/core';
import type { ForeignKeys, StoredKey } from '@conclave/keys';
import { type KeyReference, MAX_ORGS_SEARCHED, storedKey, type TykRecords } from './records.ts';
import { RECORD_PREFIX, StoreNames } from './store-names.ts';
import { candidateTokens, isEncoded } from './token.ts';

/** The lengths of Tyk's four hashes. */
const HASH = /^(?:[0-9a-f]{8}|[0-9a-f]{16}|[0-9a-f]{32}|[0-9a-f]{64})$/;
const ID_OF_UNHASHED = /^[0-9a-f]{16}$/;
const MAX_NAMES_EXAMINED = 1_000_000;

/** Finds Tyk's keys for an operator, who may have the key, the name that was chosen for it, or only its id. */
export class TykKeySearch implements ForeignKeys {
  readonly #records: TykRecords;

  constructor(records: TykRecords) {
    this.#records = records;
  }

  async find(text: string, orgIds: readonly string[]): Promise<StoredKey[]> {
    const matches = await this.#records.match(this.#searched(text, orgIds).map((orgId) => ({ text, orgId })));
    const keys = new Map(matches.flatMap((match) => (match ? [[match.key.id, match.key] as const] : [])));
    const names = keys.size === 0 ? await this.#namesOfId(text) : undefined;
    return names ? this.#read([names]) : [...keys.values()];
  }

  idsOf(text: string, orgIds: readonly string[]): string[] {
    const tokens = this.#searched(text, orgIds).flatMap((orgId) =>
      candidateTokens(text, orgId, this.#records.settings),
    );
    const ids = [...new Set(tokens)].flatMap((token) => this.#records.namesOf(token)?.id ?? []);
    return HASH.test(text) ? [text, ...ids] : ids;
  }

  read(ids: readonly string[]): Promise<StoredKey[]> {
    return this.#read(
      this.#records.settings.hashKeys ? ids.filter((id) => HASH.test(id)).map((id) => this.#under(id)) : [],
    );
  }

  async *scan(): AsyncIterable<StoredKey[]> {
    for await (const page of this.#scanNames()) yield await this.#read(page);
  }

  /** How `TykKeys` names the key that has this id. */
  async referenceOf(id: string): Promise<KeyReference | undefined> {
    const names = await this.#namesOfId(id);
    return names && { name: names.name };
  }

  /** A whole token says whose it is. */
  #searched(text: string, orgIds: readonly string[]): readonly string[] {
    return orgIds.slice(0, isEncoded(text) ? 1 : MAX_ORGS_SEARCHED);
  }

  #under(name: string): StoreNames {
    return new StoreNames(this.#records.store, name, this.#records.settings.hashKeys);
  }

  async *#scanNames(): AsyncIterable<StoreNames[]> {
    for await (const page of this.#records.store.scan(RECORD_PREFIX))
      yield page.map((name) => this.#under(name.slice(RECORD_PREFIX.length)));
  }

  /** Where keys are not hashed, nothing leads from an id to its record, so the store's names are walked. */
  async #namesOfId(id: string): Promise<StoreNames | undefined> {
    if (this.#records.settings.hashKeys) return HASH.test(id) ? this.#under(id) : undefined;
    if (!ID_OF_UNHASHED.test(id)) return undefined;
    const pause = pace();
    let examined = 0;
    for await (const page of this.#scanNames()) {
      const found = page.find((names) => names.id === id);
      examined += page.length;
      if (found || examined >= MAX_NAMES_EXAMINED) return found;
      await pause();
    }
    return undefined;
  }

  async #read(all: readonly StoreNames[]): Promise<StoredKey[]> {
    const entries = all.length > 0 ? await this.#records.store.read(all.map(({ record }) => record)) : [];
    return entries.flatMap((record, at) =>
      record ? [storedKey({ names: all[at] as StoreNames, record }, this.#records.settings)] : [],
    );
  }
}
