import { EventEmitter } from 'node:events';
import { GENESIS, inSlices, type JsonObject, type Logger, messageOf, type Position, type Steps } from '@conclave/core';
import { type Formats, formatOf } from '../format.ts';
import { isKind, type Kind, type Models, nameOf } from '../kinds.ts';
import type { Api } from '../model/api.ts';
import type { FormerPepper } from '../model/pepper.ts';
import { type PluginLookup, pluginsOf, type StoredPlugin } from '../model/plugin.ts';
import { boundWarnings, type Warning, warningsOfModel } from '../model/warning.ts';
import type { DefinitionRecord } from './layout.ts';
import { describeDefinitionWarning } from './warnings.ts';

interface Listing {
  readonly record: DefinitionRecord;
  /** Undefined for a deleted definition, and for a definition that this node does not support. */
  readonly model: Models[Kind] | undefined;
}

interface Signals {
  /** The APIs to serve from now on, by id; undefined takes one away. */
  routes: [changes: ReadonlyMap<string, Api | undefined>];
  /** A former pepper has been read. The rest of its change is yet to be compiled. */
  pepper: [pepper: FormerPepper];
  /** A new position has been applied. */
  applied: [];
}

type Records = ReadonlyMap<string, DefinitionRecord | undefined>;
type Follower = (position: Position, records: Records) => Promise<void>;

/** The gateway, as the catalogue sees it. */
interface Server {
  /** Called ahead of each `routes` event, to do slow work before the swap. */
  prepare(routes: Swap['routes'], pluginOf: PluginLookup): Steps<void>;
  /** Problems that keep a served API from working. */
  warningsOf(id: string): readonly Warning[];
}

/** All that one change replaces. */
interface Swap {
  readonly listings: ReadonlyMap<string, Listing | undefined>;
  readonly claims: ReadonlyMap<string, readonly string[]>;
  readonly routes: ReadonlyMap<string, Api | undefined>;
}

type InOrder = Readonly<Record<'present' | 'deleted', readonly DefinitionRecord[]>>;

const MAX_PREVIEWED = 20_000;

/** The definitions as this node has applied them. */
export class Catalogue extends EventEmitter<Signals> {
  readonly formats: Formats;
  readonly #logger: Logger;
  readonly #listings = new Map<string, Listing>();
  /** The ids of the active APIs at each address, the served one first. */
  readonly #claims = new Map<string, readonly string[]>();
  /** By digest: the models that the current write has parsed, so that they are not parsed again once stored. */
  readonly #previewed = new Map<string, Models[Kind]>();
  readonly #inOrder = new Map<Kind, InOrder>();
  #position: Position = GENESIS;
  #follower: Follower | undefined;
  #server: Server | undefined;
  #latest = Promise.resolve();

  constructor(formats: Formats, logger: Logger) {
    super();
    this.formats = formats;
    this.#logger = logger;
  }

  get position(): Position {
    return this.#position;
  }

  /** Includes the tombstones of deleted definitions. */
  get size(): number {
    return this.#listings.size;
  }

  record(name: string): DefinitionRecord | undefined {
    return this.#listings.get(name)?.record;
  }

  records(): DefinitionRecord[] {
    return Array.from(this.#listings.values(), ({ record }) => record);
  }

  /** The present records of a kind by id, and its tombstones the latest first. Sorted once after each change. */
  inOrder(kind: Kind): InOrder {
    const known = this.#inOrder.get(kind);
    if (known) return known;
    const all = this.records()
      .filter((record) => record.kind === kind)
      .sort((a, b) => (a.id < b.id ? -1 : 1));
    const deleted = all.filter(({ document }) => !document).sort((a, b) => b.revision - a.revision);
    const made = { present: all.filter(({ document }) => document), deleted };
    this.#inOrder.set(kind, made);
    return made;
  }

  /** The same object for as long as the definition is unchanged. */
  model<K extends Kind>(kind: K, id: string): Models[K] | undefined {
    return this.#listings.get(nameOf({ kind, id }))?.model as Models[K] | undefined;
  }

  /** Reads a document that is not stored yet. Throws if this node does not support the document. */
  *preview(kind: Kind, digest: string, document: JsonObject): Steps<Models[Kind]> {
    const model = yield* formatOf(this.formats, kind, document).read(document);
    if (this.#previewed.size >= MAX_PREVIEWED) this.#previewed.clear();
    this.#previewed.set(kind + digest, model);
    return model;
  }

  claimants(address: string): readonly string[] {
    return this.#claims.get(address) ?? [];
  }

  /** From now on, a change counts as applied only once `follower`, the worker pool, has applied it too. */
  lead(follower: Follower): void {
    this.#follower = follower;
  }

  serveWith(server: Server): void {
    this.#server = server;
  }

  servingWarnings(id: string): readonly Warning[] {
    return this.#server?.warningsOf(id) ?? [];
  }

  /**
   * Parses the records in slices, then swaps them all in at once. Undefined drops a record. Calls run one at a time,
   * since each builds on the result of the last.
   */
  apply(position: Position, records: Records): Promise<void> {
    const applied = this.#latest.then(() => this.#apply(position, records));
    this.#latest = applied.catch(() => {});
    return applied;
  }

  async #apply(position: Position, records: Records): Promise<void> {
    const followed = this.#follower?.(position, records);
    const { listings, claims, routes } = await inSlices(this.#prepare(records));
    this.#previewed.clear();
    if (followed) await followed;
    for (const [name, listing] of listings) {
      if (listing) this.#listings.set(name, listing);
      else this.#listings.delete(name);
    }
    for (const [address, ids] of claims) {
      if (ids.length > 0) this.#claims.set(address, ids);
      else this.#claims.delete(address);
    }
    this.#inOrder.clear();
    this.#position = position;
    if (routes.size > 0) this.emit('routes', routes);
    this.emit('applied');
  }

  *#prepare(records: Records): Steps<Swap> {
    const listings = yield* this.#read(records);
    const listingOf = (id: string, kind: Kind = 'api'): Listing | undefined => {
      const name = nameOf({ kind, id });
      return (listings.has(name) ? listings : this.#listings).get(name);
    };
    const claims = new Map<string, readonly string[]>();
    const routes = new Map<string, Api | undefined>();
    for (const [address, ids] of yield* this.#claimsAfter(listings)) {
      const ranked = this.#rank([...ids], listingOf);
      claims.set(address, ranked);
      const before = this.#servedAt(address);
      const after = ranked[0] === undefined ? undefined : activeApiOf(listingOf(ranked[0]));
      // An API that moves is removed from one address and added at another, in either order.
      if (before && before !== after && !routes.has(before.id)) routes.set(before.id, undefined);
      if (after && after !== before) routes.set(after.id, after);
      yield;
    }
    const pluginOf: PluginLookup = (id) => listingOf(id, 'plugin')?.model as StoredPlugin | undefined;
    if ([...listings.keys()].some((name) => name.startsWith('plugin.'))) yield* this.#addUsers(routes, pluginOf);
    if (this.#server && routes.size > 0) yield* this.#server.prepare(routes, pluginOf);
    return { listings, claims, routes };
  }

  /** An API is compiled anew when one of its plugins changes. */
  *#addUsers(routes: Map<string, Api | undefined>, pluginOf: PluginLookup): Steps<void> {
    for (const address of this.#claims.keys()) {
      const api = this.#servedAt(address);
      const isAffected = pluginsOf(api).some(({ name }) => pluginOf(name) !== this.model('plugin', name));
      if (api && isAffected && !routes.has(api.id)) routes.set(api.id, api);
      yield;
    }
  }

  *#read(records: Records): Steps<Map<string, Listing | undefined>> {
    const listings = new Map<string, Listing | undefined>();
    for (const [name, record] of records) {
      const model = record && (yield* this.#modelOf(name, record));
      listings.set(name, record && { record, model });
      if (model && record.kind === 'pepper') this.emit('pepper', model as FormerPepper);
      yield;
    }
    return listings;
  }

  *#modelOf(name: string, { kind, id, digest, document }: DefinitionRecord): Steps<Listing['model']> {
    const known = this.#listings.get(name);
    if (known?.record.digest === digest) return known.model;
    try {
      if (!document || !isKind(kind)) return undefined;
      const model =
        this.#previewed.get(kind + digest) ?? (yield* formatOf(this.formats, kind, document).read(document));
      for (const warning of boundWarnings(warningsOfModel(model)))
        this.#logger.warn({ kind, id }, describeDefinitionWarning({ kind, id, ...warning }));
      return model;
    } catch (error) {
      // The previous version is not kept instead, since it may lack the very rule that was added.
      this.#logger.error({ kind, id }, `This node cannot use the stored ${kind} "${id}": ${messageOf(error)}`);
      return undefined;
    }
  }

  /** The ids of the active APIs at each address that the listings touch. */
  *#claimsAfter(listings: Swap['listings']): Steps<Map<string, Set<string>>> {
    const claims = new Map<string, Set<string>>();
    const claimsAt = (address: string): Set<string> => {
      if (!claims.has(address)) claims.set(address, new Set(this.claimants(address)));
      return claims.get(address) as Set<string>;
    };
    for (const [name, listing] of listings) {
      const [before, after] = [activeApiOf(this.#listings.get(name)), activeApiOf(listing)];
      if (before) claimsAt(before.address).delete(before.id);
      if (after) claimsAt(after.address).add(after.id);
      yield;
    }
    return claims;
  }

  /** Writes never store two APIs at one address, but a recovery or a changed setting can leave them so. */
  #rank(ids: string[], listingOf: (id: string) => Listing | undefined): string[] {
    const placedAt = (id: string): number => listingOf(id)?.record.placed_at ?? 0;
    ids.sort((a, b) => placedAt(a) - placedAt(b) || (a < b ? -1 : 1));
    for (const id of ids.slice(1))
      this.#logger.warn({ id }, `The API "${id}" is not served: "${ids[0]}" has its domain and listen path`);
    return ids;
  }

  #servedAt(address: string): Api | undefined {
    const [id] = this.claimants(address);
    return id === undefined ? undefined : this.model('api', id);
  }
}

function activeApiOf(listing: Listing | undefined): Api | undefined {
  const api = listing?.record.kind === 'api' ? (listing.model as Api | undefined) : undefined;
  return api?.active ? api : undefined;
}
