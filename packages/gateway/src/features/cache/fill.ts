// What the cache does around a request that goes to the upstream.
import type { BodyFilter, Exchange, InterceptedHead } from '@conclave/core';
import { CONDITIONS, conditionsFor, type Entry, updatedHeaders, variantOf, writeEntry } from './entry.ts';
import type { EndFetch } from './fetches.ts';
import { headersWhere } from './headers.ts';
import { mayBeShared } from './key.ts';
import { lifetimeOf, retentionOf } from './lifetime.ts';
import { coversError, isError, useOf } from './policy.ts';
import type { Found, Place, Query } from './query.ts';
import { addCacheStatus, addHeaders, afterError, replay, substitute } from './reply.ts';

/** Passes on a copy of the body if it arrives whole, or nothing as soon as it exceeds `maxBytes`. */
function copying(maxBytes: number, receive: (body: Buffer | undefined) => void): BodyFilter {
  let chunks: Uint8Array[] | undefined = [];
  let room = maxBytes;
  return {
    mode: 'observe',
    chunk(chunk) {
      room -= chunk.length;
      if (room >= 0) chunks?.push(chunk);
      else if (chunks) {
        chunks = undefined;
        receive(undefined);
      }
    },
    end: () => chunks && receive(Buffer.concat(chunks)),
  };
}

/** Whether a revalidated entry differs from the stored one only by its age, which counts for neither. */
function addsNothing(entry: Entry, stored: Entry): boolean {
  const textOf = ({ rawHeaders }: Entry): string =>
    JSON.stringify(headersWhere(rawHeaders, (name) => !['date', 'age', 'x-request-id'].includes(name)));
  const isAgeless = ({ lifetime }: Entry): boolean => lifetime.freshMs <= 0 && lifetime.ifErrorMs === 0;
  return entry.body === stored.body && isAgeless(entry) && isAgeless(stored) && textOf(entry) === textOf(stored);
}

/** The conditions with which the entry that was found can be revalidated. */
export function conditionsOf({ ctx, config }: Query, { held }: Found): string[] {
  // On another method they would be preconditions, and get a 412.
  const isRead = ctx.exchange.method === 'GET' || ctx.exchange.method === 'HEAD';
  return held && isRead && !config.ignoresHttpRules ? conditionsFor(held.entry.rawHeaders) : [];
}

/** One upstream request, for a client or in the background: revalidates the entry, stores the response, falls back. */
export class Fill {
  readonly #query: Query;
  readonly #found: Found;
  readonly #end: EndFetch;
  readonly #askedAt: number;
  readonly #conditions: readonly string[];
  /** The `fwd` of `Cache-Status`. */
  readonly #reason: string;
  #isEnding = false;
  #hasFallenBack = false;

  constructor(query: Query, found: Found, end: EndFetch = () => {}) {
    this.#query = query;
    this.#found = found;
    this.#end = end;
    this.#askedAt = query.deps.now();
    this.#conditions = conditionsOf(query, found);
    const lifetime = found.held?.entry.lifetime;
    const isFresh = lifetime && this.#askedAt < lifetime.bornAt + lifetime.freshMs;
    this.#reason = `fwd=${lifetime ? (isFresh ? 'request' : 'stale') : 'miss'}`;
  }

  /** `exchange` is the query's own, or a copy of it that has no client. */
  watch(exchange: Exchange): void {
    const isForClient = exchange === this.#query.ctx.exchange;
    if (this.#conditions.length > 0 || !isForClient) for (const name of CONDITIONS) exchange.removeHeader(name);
    addHeaders(exchange, this.#conditions);
    exchange.interceptResponse((head) => (this.#hasFallenBack ? undefined : this.#receive(head, isForClient)));
    exchange.onEnd(({ error }) => this.#isEnding || this.#end(error === 'client_closed' ? 'retry' : 'failed'));
    if (!isForClient) return;
    exchange.onNoResponse(() => {
      const entry = this.#fallback();
      if (entry) replay(this.#query, entry, afterError(this.#reason));
    });
  }

  #fallback(): Entry | undefined {
    const entry = this.#found.held?.entry;
    if (!entry || !coversError(entry.lifetime, this.#query.deps.now())) return undefined;
    this.#hasFallenBack = true;
    this.#end('failed');
    return entry;
  }

  #receive(head: InterceptedHead, isForClient: boolean): BodyFilter | undefined {
    const query = this.#query;
    const parameters = `${this.#reason}; fwd-status=${head.status}`;
    const fallback = isError(head.status) ? this.#fallback() : undefined;
    if (fallback) return isForClient ? substitute(query, fallback, afterError(parameters), head) : undefined;
    const held = this.#found.held?.entry;
    if (head.status === 304 && held && this.#conditions.length > 0) {
      const confirmed = this.#confirm(held, head);
      return isForClient ? substitute(query, confirmed, ['revalidated', parameters], head) : undefined;
    }

    const { status } = head;
    const rawHeaders = [...head.rawHeaders()];
    const entry = (head.bodyLength ?? 0) > query.maxBytes ? undefined : this.#entryOf(status, rawHeaders);
    addCacheStatus(head, query.config, entry ? `${parameters}; stored` : parameters);
    if (entry) return copying(query.maxBytes, (body) => this.#settle(body && { ...entry, body }));
    // Neither says anything about the entry, or about the responses that others would get.
    if (status >= 500 || status === 429 || status === 304) this.#end('failed');
    else this.#settle(undefined);
    return undefined;
  }

  #entryOf(status: number, rawHeaders: readonly string[]): Omit<Entry, 'body'> | undefined {
    const { terms, config, deps, placement, rawHeaders: requestHeaders } = this.#query;
    if (placement?.isMoved) return undefined;
    const lifetime = lifetimeOf({ status, rawHeaders, askedAt: this.#askedAt, at: deps.now() }, terms, config);
    return lifetime && { status, rawHeaders, lifetime, variant: variantOf(rawHeaders, requestHeaders) };
  }

  /** The entry as a 304 leaves it. If that may not be kept, as with a new cookie, it still serves this one request. */
  #confirm(held: Entry, head: InterceptedHead): Entry {
    const rawHeaders = updatedHeaders(held.rawHeaders, head.rawHeaders());
    const kept = this.#entryOf(held.status, rawHeaders);
    const entry = kept && { ...kept, body: held.body };
    this.#settle(entry);
    return entry ?? { ...held, rawHeaders, lifetime: { ...held.lifetime, bornAt: this.#askedAt, freshMs: 0 } };
  }

  /** Stores the response or notes that there is none to store, and lets go of those who wait. */
  #settle(entry: Entry | undefined): void {
    const { config, deps, placement } = this.#query;
    // Another target's response says nothing about the assigned one's.
    if (placement?.isMoved) {
      this.#end('failed');
      return;
    }
    const { own, shared, held } = this.#found;
    const now = deps.now();
    const place: Place | undefined = entry && (shared && mayBeShared(entry.rawHeaders) ? shared : own);
    const isReusable = entry !== undefined && useOf(entry.lifetime, new Map(), now) !== 'revalidate';
    for (const each of shared ? [own, shared] : [own]) {
      if (config.collapseMs > 0) deps.responseCache.fetches.noteSharing(each.name, isReusable && each === place);
    }
    // An outdated response must not be served stale later.
    if (held && held.name !== place?.name) held.lookup.drop();
    if (!entry || !place) {
      this.#end('unshared');
      return;
    }
    // A response that is revalidated on every request would otherwise be written anew each time.
    if (!isReusable && held?.name === place.name && addsNothing(entry, held.entry)) {
      this.#end('unshared');
      return;
    }
    place.lookup.fill(writeEntry(entry), retentionOf(entry.lifetime, entry.rawHeaders, config, now));
    this.#isEnding = true;
    void deps.responseCache.written(place.name).then(() => this.#end(isReusable ? 'stored' : 'unshared'));
  }
}
