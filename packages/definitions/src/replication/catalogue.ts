import { EventEmitter } from 'node:events';
import { GENESIS, inSlices, type JsonObject, type Logger, messageOf, type Position, type Steps } from '@conclave/core';
import { isKind, type Kind, type Models, nameOf, readInSteps } from '../kinds.ts';
import { type Api, boundWarnings, type Dialect } from '../model/index.ts';
import { warningsOfModel } from '../review/index.ts';
import type { DefinitionRecord } from './layout.ts';
import { describeDefinitionWarning } from './warnings.ts';

interface Listing {
  readonly record: DefinitionRecord;
  /** Undefined for a deleted definition, and for one that this node cannot enforce. */
  readonly model: Models[Kind] | undefined;
}

interface Signals {
  /** The APIs to serve from now on, by id; undefined takes one away. */
  routes: [changes: ReadonlyMap<string, Api | undefined>];
  /** A new position has been applied. */
  applied: [];
}

type Records = ReadonlyMap<string, DefinitionRecord | undefined>;
type Follower = (position: Position, records: Records) => Promise<void>;

const MAX_PREVIEWED = 20_000;

/** The definitions as this node has applied them. */
export class Catalogue extends EventEmitter<Signals> {
  readonly dialect: Dialect;
  readonly #logger: Logger;
  readonly #listings = new Map<string, Listing>();
  /** The ids of the active APIs at each address, the served one first. */
  readonly #claims = new Map<string, readonly string[]>();
  /** By digest: what the write under way has read, and is about to come back from the store. */
  readonly #previewed = new Map<string, Models[Kind]>();
  #position: Position = GENESIS;
  #follower: Follower | undefined;

  constructor(dialect: Dialect, logger: Logger) {
    super();
    this.dialect = dialect;
    this.#logger = logger;
  }

  get position(): Position {
    return this.#position;
  }

  /** Counts the traces of deleted definitions too. */
  get size(): number {
    return this.#listings.size;
  }

  record(name: string): DefinitionRecord | undefined {
    return this.#listings.get(name)?.record;
  }

  records(): DefinitionRecord[] {
    return Array.from(this.#listings.values(), ({ record }) => record);
  }

  /** The same object for as long as the definition is unchanged. */
  model<K extends Kind>(kind: K, id: string): Models[K] | undefined {
    return this.#listings.get(nameOf({ kind, id }))?.model as Models[K] | undefined;
  }

  /** Reads a document that is not stored yet. Throws for one that this node cannot enforce. */
  *preview(kind: Kind, digest: string, document: JsonObject): Steps<Models[Kind]> {
    const model = yield* readInSteps(kind, document, this.dialect);
    if (this.#previewed.size >= MAX_PREVIEWED) this.#previewed.clear();
    this.#previewed.set(kind + digest, model);
    return model;
  }

  claimants(address: string): readonly string[] {
    return this.#claims.get(address) ?? [];
  }

  /** From now on, a change counts as applied only once `follower` has it too. */
  lead(follower: Follower): void {
    this.#follower = follower;
  }

  /** Reads the records aside, yielding to requests, then swaps them all in at once. Undefined drops a record. */
  async apply(position: Position, records: Records): Promise<void> {
    const followed = this.#follower?.(position, records);
    const listings = await inSlices(this.#read(records));
    this.#previewed.clear();
    if (followed) await followed;
    const routes = this.#swap(listings);
    this.#position = position;
    if (routes.size > 0) this.emit('routes', routes);
    this.emit('applied');
  }

  *#read(records: Records): Steps<Map<string, Listing | undefined>> {
    const listings = new Map<string, Listing | undefined>();
    for (const [name, record] of records) {
      listings.set(name, record && { record, model: yield* this.#modelOf(name, record) });
      yield;
    }
    return listings;
  }

  *#modelOf(name: string, { kind, id, digest, document }: DefinitionRecord): Steps<Listing['model']> {
    const known = this.#listings.get(name);
    if (known?.record.digest === digest) return known.model;
    try {
      if (!document || !isKind(kind)) return undefined;
      const model = this.#previewed.get(kind + digest) ?? (yield* readInSteps(kind, document, this.dialect));
      for (const warning of boundWarnings(warningsOfModel(model)))
        this.#logger.warn({ kind, id }, describeDefinitionWarning({ kind, id, ...warning }));
      return model;
    } catch (error) {
      // The version before is not kept in its place: it may lack the very rule that was added.
      this.#logger.error({ kind, id }, `This node cannot use the stored ${kind} "${id}": ${messageOf(error)}`);
      return undefined;
    }
  }

  #swap(listings: ReadonlyMap<string, Listing | undefined>): Map<string, Api | undefined> {
    const servedBefore = new Map<string, Api | undefined>();
    const claims = new Map<string, Set<string>>();
    const claimsAt = (address: string): Set<string> => claims.get(address) as Set<string>;
    const moves = [...listings].map(([name, listing]) => [activeApiOf(this.#listings.get(name)), activeApiOf(listing)]);
    for (const api of moves.flat()) {
      if (!api || claims.has(api.address)) continue;
      claims.set(api.address, new Set(this.claimants(api.address)));
      servedBefore.set(api.address, this.#servedAt(api.address));
    }
    for (const [before, after] of moves) {
      if (before) claimsAt(before.address).delete(before.id);
      if (after) claimsAt(after.address).add(after.id);
    }
    for (const [name, listing] of listings) {
      if (listing) this.#listings.set(name, listing);
      else this.#listings.delete(name);
    }
    for (const [address, ids] of claims) this.#settle(address, [...ids]);

    const changed = [...servedBefore].filter(([address, before]) => before !== this.#servedAt(address));
    const routes = new Map<string, Api | undefined>();
    for (const [, before] of changed) if (before) routes.set(before.id, undefined);
    for (const after of changed.map(([address]) => this.#servedAt(address))) if (after) routes.set(after.id, after);
    return routes;
  }

  /** Writes never store two APIs at one address, but a recovery or a changed setting can leave them so. */
  #settle(address: string, ids: string[]): void {
    const placedAt = (id: string): number => this.record(nameOf({ kind: 'api', id }))?.placed_at ?? 0;
    ids.sort((a, b) => placedAt(a) - placedAt(b) || (a < b ? -1 : 1));
    if (ids.length > 0) this.#claims.set(address, ids);
    else this.#claims.delete(address);
    for (const id of ids.slice(1))
      this.#logger.warn({ id }, `The API "${id}" is not served: "${ids[0]}" has its domain and listen path`);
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
