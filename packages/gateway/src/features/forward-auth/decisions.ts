// The admissions that this process remembers. All APIs share one bound.
import { hash, randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Check } from './check.ts';
import type { ForwardAuthConfig } from './config.ts';
import type { Allowed } from './protocol.ts';

interface Entry {
  readonly decision: Allowed;
  readonly askedAt: number;
}

const MAX_BYTES = 16 * 1024 * 1024;
/** With its key, and what a small entry takes on the heap. */
const ENTRY_BYTES = 512;
const HEADER_BYTES = 128;

let entries: LRUCache<string, Entry> | undefined;

/** A changed definition has a new config, and so finds none of the earlier decisions. */
const configIds = new WeakMap<ForwardAuthConfig, string>();

const sizeOf = ({ decision }: Entry): number =>
  decision.headers.reduce((sum, [, value]) => sum + HEADER_BYTES + value.length, ENTRY_BYTES);

/** A digest, so that no credential is kept. */
export function keyOf(config: ForwardAuthConfig, checks: readonly Check[]): string {
  if (!configIds.has(config)) configIds.set(config, randomUUID());
  return hash('sha256', JSON.stringify([configIds.get(config), checks]), 'base64url');
}

export function cachedDecision(key: string, { cacheMs }: ForwardAuthConfig, now: number): Allowed | undefined {
  const entry = entries?.get(key);
  if (!entry) return undefined;
  // A clock that is set back must not lengthen an entry's life.
  if (now >= entry.askedAt && now < entry.askedAt + cacheMs) return entry.decision;
  entries?.delete(key);
  return undefined;
}

export function keepDecision(key: string, decision: Allowed, askedAt: number): void {
  // Its cookies may begin a session, which the next client with the same request must not share.
  if (decision.cookies.length > 0) return;
  entries ??= new LRUCache({ maxSize: MAX_BYTES, sizeCalculation: sizeOf });
  // A value may be a slice of the whole response head, and would keep that alive.
  entries.set(key, { decision: structuredClone(decision), askedAt });
}
