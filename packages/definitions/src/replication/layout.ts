// The store's keys and record formats for definitions.
import { createHash, hash } from 'node:crypto';
import { canonicalJson, GENESIS, type JsonObject, type Position, type Steps, streamJson } from '@conclave/core';
import { type Entry, type IdempotencyRecord, parseVersioned } from '@conclave/store';
import type { Ref } from '../kinds.ts';
import type { EditResult } from './edits.ts';

export const HEAD_KEY = 'tyk.definitions.head';
export const INDEX_KEY = 'tyk.definitions.index';
/** Present while nodes compare revisions after the store lost some. No write passes meanwhile. */
export const RECOVERY_KEY = 'tyk.definitions.recovery';
export const REPAIR_KEY = 'tyk.definitions.repair';
export const RELOAD_CHANNEL = 'tyk.nodes.reload';
/** Published on `RELOAD_CHANNEL` by a node that has found records missing. */
export const INCOMPLETE_HINT = 'incomplete';

export const recordKey = (name: string): string => `tyk.definitions.${name}`;
export const historyKey = (name: string): string => `tyk.definitions.history.${name}`;
export const changeKey = (revision: number): string => `tyk.definitions.change.${revision}`;

export const HISTORY_KEPT = 20;
/** A node that is further behind than either of these loads everything. */
export const CHANGES_KEPT = 1000;
export const CHANGE_TTL_MS = 10 * 60_000;
export const DIGESTS_KEPT = 256;
export const DELETIONS_KEPT = 10_000;
export const MAX_DEFINITIONS = 100_000;
export const MAX_DOCUMENT_BYTES = 16 * 1024 * 1024;

export interface Head {
  readonly format: 1;
  readonly position: Position;
  /** How many records the index should list. */
  readonly records: number;
  /** The recovery that began this epoch: `from` was restored as `to`, with `others` that only the store had. */
  readonly restored?: { readonly from: Position; readonly to: Position; readonly others: number };
}

/** One version of a definition, as its history keeps it. */
export interface Version {
  readonly format: 1;
  readonly revision: number;
  readonly updated_at: string;
  readonly actor: string;
  /** A token's name. A master of release 0.1 copies it to the next version, so it counts only for this actor. */
  readonly named?: { readonly actor: string; readonly name: string } | undefined;
  /** The document as written; null for a deletion. */
  readonly document: JsonObject | null;
  /** The format and its version, unless it is one of the first release's. */
  readonly written_in?: string | undefined;
}

/** A definition, or the tombstone of a deleted one. */
export interface DefinitionRecord extends Ref, Version {
  readonly digest: string;
  /** The revision at which the API got its address. Of two APIs with one address, the earlier is served. */
  readonly placed_at: number;
  /**
   * The digests of earlier contents. Digests from files have their own list, so that API edits cannot push them out.
   */
  readonly seen: readonly string[];
  readonly seen_in_files: readonly string[];
}

/** What one commit did. */
export interface Change {
  readonly format: 1;
  readonly from: Position;
  readonly to: Position;
  readonly records: readonly DefinitionRecord[];
  /** The names of the tombstones that the commit dropped. */
  readonly forgotten: readonly string[];
  /** The write's idempotency record, under its stored name. */
  readonly receipt?: IdempotencyRecord<EditResult>;
}

export const actorNameOf = ({ actor, named }: Pick<Version, 'actor' | 'named'>): string | undefined =>
  named?.actor === actor ? named.name : undefined;

export function versionOf({ format, revision, updated_at, actor, named, document }: Version): Version {
  return { format, revision, updated_at, actor, named, document };
}

export function parseHead(stored: Entry | undefined): Head {
  return stored ? parseVersioned<Head>(stored.value, 1, HEAD_KEY) : { format: 1, position: GENESIS, records: 0 };
}

/** The same for equal content, however it was laid out. */
export function contentDigest(value: unknown): string {
  return hash('sha256', canonicalJson(value), 'base64url').slice(0, 16);
}

/** `contentDigest` in steps, for a document of any size. */
export function* digestSteps(value: unknown): Steps<string> {
  const digest = createHash('sha256');
  yield* streamJson(value, (part) => digest.update(part), true);
  return digest.digest('base64url').slice(0, 16);
}

export function hasSeen(record: DefinitionRecord | undefined, digest: string): boolean {
  return record !== undefined && (record.seen.includes(digest) || record.seen_in_files.includes(digest));
}
