// JSON Web Key Sets (RFC 7517).
import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { type Clock, isJsonObject, type JsonObject, type Logger, messageOf, publicKeyIn, undici } from '@conclave/core';
import { LRUCache } from 'lru-cache';
import type { Agent } from 'undici';

const MAX_SETS = 1000;
const MAX_KEYS = 100;
const MAX_BYTES = 1024 * 1024;
const TIMEOUT_MS = 5000;
const DEFAULT_CACHE_MS = 240_000;
/** Between fetches that a failure or an unknown `kid` brings about, so that callers cannot flood the provider. */
const PAUSE_MS = 5000;
/** How long keys outlast their cache time while the provider does not answer. */
const STALE_MS = 3_600_000;

export interface KeySetAddress {
  readonly url: string;
  readonly cacheMs?: number | undefined;
}

export interface KeySetOptions {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly skipTlsVerify?: boolean;
}

interface PublishedKey {
  readonly kid: unknown;
  readonly key: KeyObject;
}

interface KeySet {
  keys: readonly PublishedKey[];
  fetchedAt: number;
  pausedUntil: number;
  fetching: Promise<void> | undefined;
}

function keyOf(jwk: JsonObject): KeyObject | undefined {
  try {
    return createPublicKey({ key: jwk as JsonWebKey, format: 'jwk' });
  } catch {
    return Array.isArray(jwk.x5c) ? publicKeyIn(Buffer.from(String(jwk.x5c[0]), 'base64')) : undefined;
  }
}

/** A key of a kind that is not known here spoils no other. */
function signingKeysIn(document: unknown): PublishedKey[] {
  if (!isJsonObject(document) || !Array.isArray(document.keys)) throw new Error('it holds no list of keys');
  const jwks = document.keys.filter(isJsonObject).filter(({ use }) => use !== 'enc');
  return jwks.slice(0, MAX_KEYS).flatMap((jwk) => {
    const key = keyOf(jwk);
    return key ? [{ kid: jwk.kid, key }] : [];
  });
}

/** Fetches key sets when they are needed, and follows their rotation. */
export class KeySets {
  readonly #options: KeySetOptions;
  readonly #sets = new LRUCache<string, KeySet>({ max: MAX_SETS });
  #agent: Agent | undefined;

  constructor(options: KeySetOptions) {
    this.#options = options;
  }

  /** Those with this `kid`, or all where the token names none. Undefined where the set cannot be had. */
  async keysFor({ url, cacheMs = DEFAULT_CACHE_MS }: KeySetAddress, kid: unknown): Promise<KeyObject[] | undefined> {
    const set = this.#sets.get(url) ?? { keys: [], fetchedAt: -Infinity, pausedUntil: -Infinity, fetching: undefined };
    this.#sets.set(url, set);
    const named = (): KeyObject[] =>
      set.keys.filter((each) => kid === undefined || each.kid === kid).map(({ key }) => key);
    const now = this.#options.clock.monotonic();
    const isOld = now - set.fetchedAt >= cacheMs;
    if (isOld || named().length === 0) {
      if (!set.fetching && now >= set.pausedUntil) {
        if (!isOld) set.pausedUntil = now + Math.min(PAUSE_MS, set.fetchedAt + cacheMs - now);
        set.fetching = this.#refresh(url, set);
      }
      await set.fetching;
    }
    return now - set.fetchedAt < cacheMs + STALE_MS ? named() : undefined;
  }

  forget(): void {
    this.#sets.clear();
  }

  async #refresh(url: string, set: KeySet): Promise<void> {
    const { clock, logger, skipTlsVerify } = this.#options;
    const { Agent, fetch } = undici();
    this.#agent ??= new Agent({ maxResponseSize: MAX_BYTES, connect: { rejectUnauthorized: !skipTlsVerify } });
    try {
      const headers = { accept: 'application/json', 'accept-encoding': 'identity' };
      const answer = await fetch(url, { dispatcher: this.#agent, headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
      const document: unknown = await answer.json().catch(() => undefined);
      if (!answer.ok) throw new Error(`it answers ${answer.status}`);
      set.keys = signingKeysIn(document);
      set.fetchedAt = clock.monotonic();
    } catch (error) {
      set.pausedUntil = clock.monotonic() + PAUSE_MS;
      const cause = messageOf((error as Error).cause ?? error).replace(url, 'its URL');
      logger.warn({ host: URL.canParse(url) ? new URL(url).host : '', cause }, 'A JWKS cannot be fetched');
    }
    set.fetching = undefined;
  }
}
