import type { BodyFilter, CacheOutcome, HeaderFields, InterceptedHead } from '@conclave/core';
import type { CacheConfig } from './config.ts';
import { type Entry, isHeld, replayedHeaders } from './entry.ts';
import { namesIn } from './headers.ts';
import type { Query } from './query.ts';

/** After those of any caches nearer the upstream. https://www.rfc-editor.org/rfc/rfc9211 */
export function addCacheStatus(head: HeaderFields, config: CacheConfig, parameters: string): void {
  if (config.sendsCacheStatus) head.addHeader('Cache-Status', `conclave; ${parameters}`);
}

export function addHeaders(fields: HeaderFields, rawHeaders: readonly string[]): void {
  for (let at = 0; at < rawHeaders.length; at += 2)
    fields.addHeader(rawHeaders[at] as string, rawHeaders[at + 1] as string);
}

/** Why an entry is used: for the metrics, and as parameters of `Cache-Status`. */
export type Cause = readonly [outcome: CacheOutcome, parameters: string];

export const afterError = (parameters: string): Cause => ['stale_if_error', `${parameters}; detail=stale-if-error`];

function headOf(query: Query, entry: Entry, [outcome, parameters]: Cause): [number, string[]] {
  const { ctx, config, deps, rawHeaders } = query;
  const now = deps.now();
  const headers = replayedHeaders(entry, now);
  const leftMs = entry.lifetime.bornAt + entry.lifetime.freshMs - now;
  ctx.request.cacheOutcome = outcome === 'hit' && leftMs <= 0 ? 'stale' : outcome;
  const ttl = Math.floor(leftMs / 1000);
  if (config.sendsCacheStatus) headers.push('Cache-Status', `conclave; ${parameters}; ttl=${ttl}`);
  if (config.hitHeader) headers.push(config.hitHeader, '1');
  const isRead = ctx.exchange.method === 'GET' || ctx.exchange.method === 'HEAD';
  return [isRead && isHeld(entry, rawHeaders, !config.ignoresHttpRules) ? 304 : entry.status, headers];
}

export function replay(query: Query, entry: Entry, cause: Cause): void {
  query.ctx.exchange.replay(...headOf(query, entry, cause), entry.body);
}

/** Responds with an entry in place of the response that the upstream has begun. */
export function substitute(query: Query, entry: Entry, cause: Cause, head: InterceptedHead): BodyFilter {
  const [status, rawHeaders] = headOf(query, entry, cause);
  for (const name of namesIn(head.rawHeaders())) head.removeHeader(name);
  addHeaders(head, rawHeaders);
  head.status = status;
  return { mode: 'replace', body: entry.body };
}
