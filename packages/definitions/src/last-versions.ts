import { setImmediate as nextTurn } from 'node:timers/promises';
import { hasCode, inSlices, lruLimit } from '@conclave/core';
import { LRUCache } from 'lru-cache';
import { formatOf } from './format.ts';
import { nameOf } from './kinds.ts';
import type { Api } from './model/api.ts';
import type { Definitions } from './replication/definitions.ts';
import { DELETIONS_KEPT } from './replication/layout.ts';

const MAX_LISTED = 1000;

type Kind = 'api' | 'policy';
type Identity = Pick<Api, 'id' | 'name' | 'orgId' | 'shared'> & { readonly deletedAt: number };

/** What deleted APIs and plans were called, and whose they were. A tombstone says neither, so the history is read. */
export class LastVersions {
  readonly #definitions: Definitions;
  readonly #known = new LRUCache<string, Identity>(lruLimit(DELETIONS_KEPT));

  constructor(definitions: Definitions) {
    this.#definitions = definitions;
  }

  /** Undefined unless the definition is deleted, and its history still has a version that this node can read. */
  async get(kind: Kind, id: string): Promise<Identity | undefined> {
    const record = this.#definitions.catalogue.record(nameOf({ kind, id }));
    if (!record || record.document) return undefined;
    const name = `${record.updated_at} ${nameOf(record)}`;
    const identity = this.#known.get(name) ?? (await this.#read(kind, id, Date.parse(record.updated_at)));
    this.#known.set(name, identity);
    return identity;
  }

  /** The latest deletions, the newest first. */
  async list(kind: Kind): Promise<Identity[]> {
    const tombstones = await this.#definitions.deleted(kind);
    const identities: Identity[] = [];
    for (const { id, updated_at } of tombstones.slice(0, MAX_LISTED))
      identities.push((await this.get(kind, id)) ?? { id, name: '', orgId: '', deletedAt: Date.parse(updated_at) });
    return identities;
  }

  async #read(kind: Kind, id: string, deletedAt: number): Promise<Identity | undefined> {
    // The embedded store responds at once, so a long run of these would not leave the event loop.
    await nextTurn();
    const document = (await this.#definitions.history({ kind, id })).find((version) => version.document)?.document;
    if (!document) return undefined;
    try {
      const { name, orgId, shared } = await inSlices(
        formatOf(this.#definitions.catalogue.formats, kind, document).read(document),
      );
      return { id, name, orgId, shared, deletedAt };
    } catch (error) {
      if (hasCode(error, 'invalid_definition', 'unsupported_definition')) return undefined;
      throw error;
    }
  }
}
