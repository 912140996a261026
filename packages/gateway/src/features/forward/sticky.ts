import { crc32 } from 'node:zlib';
import { type Exchange, lruLimit, type Vault } from '@conclave/core';
import type { Sticky } from '@conclave/definitions';
import type { ForwardOptions } from '@conclave/proxy';
import { LRUCache } from 'lru-cache';
import { COOKIES, firstValue } from '../../http/pairs.ts';
import type { RequestContext } from '../../pipeline/index.ts';

export interface StickyDeps {
  readonly vault: Pick<Vault, 'seal' | 'open'>;
}

type StickyOptions = (ctx: RequestContext) => Pick<ForwardOptions, 'stickyValue' | 'pinned' | 'onServed'>;

const PURPOSE = 'sticky cookie';
const MAX_COOKIE_LENGTH = 128;
/** Each process seals one value for each target, so few different ones come back. */
const MAX_CACHED_VALUES = 1024;

/** Says for each request what keeps its caller on one target. */
export function stickyOptions(sticky: Sticky, upstreamId: string, { vault }: StickyDeps): StickyOptions {
  switch (sticky.by) {
    case 'key':
      return ({ caller }) => ({ stickyValue: (caller.grant ?? caller.earlierGrant)?.id });
    case 'address':
      return ({ exchange }) => ({ stickyValue: exchange.clientAddress });
    case 'header':
      return ({ exchange }) => ({ stickyValue: exchange.header(sticky.name) });
    case 'cookie':
      return byCookie(upstreamId, vault);
  }
}

/** The cookie holds a target's fingerprint, sealed for this upstream alone. */
function byCookie(upstreamId: string, vault: StickyDeps['vault']): StickyOptions {
  // Upstreams that share a host must not overwrite one another's cookies.
  const name = `conclave_${crc32(upstreamId).toString(16).padStart(8, '0')}`;
  const values = new LRUCache<string, string>(lruLimit(MAX_CACHED_VALUES));
  const fingerprints = new LRUCache<string, string>(lruLimit(MAX_CACHED_VALUES));

  function fingerprintIn(exchange: Exchange): string | undefined {
    const value = firstValue(exchange.header('cookie') ?? '', name, COOKIES);
    if (!value || value.length > MAX_COOKIE_LENGTH) return undefined;
    const known = fingerprints.get(value);
    if (known) return known;
    try {
      const fingerprint = vault.open(PURPOSE, value, upstreamId);
      // A copy, since a slice of the request's head would keep the whole head in memory.
      fingerprints.set(Buffer.from(value).toString(), fingerprint);
      return fingerprint;
    } catch {
      // Forged, or sealed under a secret that is no longer in use.
      return undefined;
    }
  }

  function setCookie(exchange: Exchange, fingerprint: string): void {
    const value = values.get(fingerprint) ?? vault.seal(PURPOSE, fingerprint, upstreamId);
    values.set(fingerprint, value);
    // Only a trusted proxy's X-Forwarded-Proto gets this far.
    const isSecure = exchange.secure || exchange.header('x-forwarded-proto') === 'https';
    const cookie = `${name}=${value}; Path=/; HttpOnly; SameSite=Lax${isSecure ? '; Secure' : ''}`;
    // Such a hook runs after the cache has taken its copy of the head.
    exchange.onResponse((head) => head.addHeader('Set-Cookie', cookie));
  }

  return ({ exchange }) => {
    const pinned = fingerprintIn(exchange);
    return { pinned, onServed: (fingerprint) => fingerprint === pinned || setCookie(exchange, fingerprint) };
  };
}
