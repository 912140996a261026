// Decides where the response to a query comes from: an entry, the response to a like request, or the upstream.
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { detachedCopy } from '@conclave/proxy';
import { HANDLED, type HookResult, reject } from '../../pipeline/index.ts';
import { CONDITIONS } from './entry.ts';
import type { EndFetch, Ending } from './fetches.ts';
import { conditionsOf, Fill } from './fill.ts';
import { coversError, type Use, useOf } from './policy.ts';
import { type Found, find, type Query } from './query.ts';
import { addCacheStatus, afterError, type Cause, replay } from './reply.ts';

/** A request may first learn that a response is not public, and then that it has variants. */
const MAX_WAITS = 3;
const REFRESH_TIMEOUT_MS = 30_000;
const [FIRST_POLL_MS, LONGEST_POLL_MS] = [5, 100];

function useFor({ asked, deps }: Query, found: Found | undefined): Use {
  return found?.held ? useOf(found.held.entry.lifetime, asked, deps.now()) : 'revalidate';
}

/** Lets a request go upstream with no more than a note on its response. */
export function passOn({ ctx, config }: Pick<Query, 'ctx' | 'config'>, reason: string): undefined {
  if (config.sendsCacheStatus)
    ctx.exchange.interceptResponse((head) => void addCacheStatus(head, config, `fwd=${reason}`));
}

/** A fetch that also holds the store's lock, so that other processes wait for it too. */
function withLock(end: EndFetch, unlock: EndFetch | undefined): EndFetch {
  let isLocked = unlock !== undefined;
  return (ending) => {
    if (isLocked) unlock?.(ending);
    isLocked = false;
    end(ending);
  };
}

/** Takes the store's lock, or else waits for the process that holds it and says how its fetch ended. */
async function lockOrWait({ deps }: Query, name: string, until: number): Promise<EndFetch | Ending | undefined> {
  const store = deps.responseCache;
  try {
    const unlock = await store.lock(name, Math.max(1, Math.ceil(until - performance.now())));
    if (unlock) return unlock;
    const holder = await store.holderOf(name);
    if (holder === undefined) return 'retry';
    for (let ms = FIRST_POLL_MS; performance.now() < until; ms = Math.min(ms * 2, LONGEST_POLL_MS)) {
      await sleep(ms);
      const ending = await store.endingOf(name, holder);
      if (ending) return ending;
    }
    return 'failed';
  } catch {
    // Without the store, each process asks the upstream.
    return undefined;
  }
}

/** Sends a copy of the request through the API's balancer. It is neither charged nor recorded. */
async function refresh(query: Query, name: string): Promise<void> {
  const { ctx, deps, body, maxBytes } = query;
  const begun = deps.responseCache.fetches.beginRefresh(name, REFRESH_TIMEOUT_MS);
  if (!begun) return;
  const unlock = await deps.responseCache.lock(name, REFRESH_TIMEOUT_MS).catch(() => undefined);
  const end = withLock(begun, unlock);
  // Another process may have refreshed the entry since it was read.
  const found = unlock && (await find(query));
  if (!found || useFor(query, found) === 'serve') return end('retry');
  const { errorFormat, logger } = deps;
  const copy = detachedCopy(ctx.exchange, { errorFormat, logger, body, maxBytes, timeoutMs: REFRESH_TIMEOUT_MS });
  if (copy.method === 'HEAD') copy.method = 'GET';
  new Fill(query, found, end).watch(copy);
  ctx.request.continueWith(copy);
}

/** False if the entry that was found, if any, needs the upstream first. */
function respondsFrom(query: Query, found: Found | undefined, cause: Cause): boolean {
  const use = useFor(query, found);
  if (!found?.held || use === 'revalidate') return false;
  replay(query, found.held.entry, cause);
  if (use === 'refresh')
    refresh(query, found.held.name).catch((err: unknown) => query.deps.logger.error({ err }, 'A refresh failed'));
  return true;
}

/** The name under which like requests wait for one another; undefined where this one should not wait. */
function meetingOf({ config, asked, deps }: Query, { own, shared, held }: Found): string | undefined {
  if (config.collapseMs === 0 || asked.has('no-cache') || asked.get('max-age') === 0) return undefined;
  const places = held ? [held] : shared ? [shared, own] : [own];
  return places.find(({ name }) => !deps.responseCache.fetches.isUnshared(name))?.name;
}

export async function serve(query: Query): Promise<HookResult> {
  const { ctx, config, asked, deps } = query;
  const { exchange } = ctx;
  const { fetches } = deps.responseCache;
  let found = await find(query);
  if (respondsFrom(query, found, ['hit', 'hit'])) return HANDLED;
  ctx.request.cacheOutcome = found ? 'miss' : 'bypass';
  if (asked.has('only-if-cached')) return reject('not_cached');
  if (asked.has('no-store')) return passOn(query, 'request');
  // HEAD has no body to make an entry of, whatever method goes upstream.
  if (exchange.method === 'HEAD' || ctx.request.sentMethod === 'HEAD') return passOn(query, 'miss');

  const until = performance.now() + config.collapseMs;
  const collapsed = `fwd=${found?.held ? 'stale' : 'miss'}; collapsed`;
  let end: EndFetch | undefined;
  for (let waits = 0; found && waits < MAX_WAITS && !exchange.abandoned; waits++) {
    const name = meetingOf(query, found);
    if (name === undefined) break;
    let ending: Ending;
    if (fetches.has(name)) ending = await fetches.wait(name, Math.max(0, until - performance.now()));
    else {
      // The 304 that the client's own conditions may get is of no use to others.
      const isOwn = conditionsOf(query, found).length === 0 && CONDITIONS.some((each) => exchange.header(each));
      const begun = isOwn ? undefined : fetches.begin(name, config.collapseMs);
      if (!begun) break;
      const turn = await lockOrWait(query, name, until);
      if (typeof turn !== 'string') {
        end = withLock(begun, turn);
        // Another process may have stored the response meanwhile.
        found = await find(query);
        if (!respondsFrom(query, found, ['collapsed', collapsed])) break;
        end('stored');
        return HANDLED;
      }
      // Those who wait in this process have waited for the same fetch, and must not wait for this request's too.
      ending = turn;
      if (ending === 'unshared') fetches.noteSharing(name, false);
      begun(ending);
    }
    if (exchange.abandoned) break;
    found = await find(query);
    if (respondsFrom(query, found, ['collapsed', collapsed])) return HANDLED;
    if (ending === 'unshared') break;
    // The response was stored for its own caller alone, which only the process that stored it has noted.
    if (ending === 'stored' && found && meetingOf(query, found) === name) fetches.noteSharing(name, false);
    if (ending !== 'failed') continue;
    if (!found?.held || !coversError(found.held.entry.lifetime, deps.now())) break;
    replay(query, found.held.entry, afterError(collapsed));
    return HANDLED;
  }
  if (found) new Fill(query, found, end).watch(exchange);
  else end?.('failed');
  return found ? undefined : passOn(query, 'bypass; detail=store-unavailable');
}
