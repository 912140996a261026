import type { BodyFilter, HeaderFields, InterceptedHead } from '@conclave/core';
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

function headOf({ ctx, config, deps, rawHeaders }: Query, entry: Entry, parameters: string): [number, string[]] {
  const now = deps.now();
  const headers = replayedHeaders(entry, now);
  const ttl = Math.floor((entry.lifetime.bornAt + entry.lifetime.freshMs - now) / 1000);
  if (config.sendsCacheStatus) headers.push('Cache-Status', `conclave; ${parameters}; ttl=${ttl}`);
  if (config.hitHeader) headers.push(config.hitHeader, '1');
  const isRead = ctx.exchange.method === 'GET' || ctx.exchange.method === 'HEAD';
  return [isRead && isHeld(entry, rawHeaders, !config.ignoresHttpRules) ? 304 : entry.status, headers];
}

/** Responds with an entry. `parameters` are for `Cache-Status`. */
export function replay(query: Query, entry: Entry, parameters: string): void {
  query.ctx.exchange.replay(...headOf(query, entry, parameters), entry.body);
}

/** Responds with an entry in place of the response that the upstream has begun. */
export function substitute(query: Query, entry: Entry, parameters: string, head: InterceptedHead): BodyFilter {
  const [status, rawHeaders] = headOf(query, entry, parameters);
  for (const name of namesIn(head.rawHeaders())) head.removeHeader(name);
  addHeaders(head, rawHeaders);
  head.status = status;
  return { mode: 'replace', body: entry.body };
}
