// The kinds of header that forward auth treats differently. Each pattern is for a name from `canonicalName`.
import type { Exchange } from '@conclave/core';
import { pairsOf } from '@conclave/proxy';

export type HeaderLine = readonly [name: string, value: string];

/** CGI-style servers read `X_User`, and some `X.User`, as `X-User`. */
export const canonicalName = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '-');

/** These belong to one connection, or frame a body. */
export const OF_THE_TRANSPORT =
  /^(host|connection|keep-alive|upgrade|http2-settings|te|trailer|transfer-encoding|expect|content-(length|encoding)|proxy-(connection|authorization))$/;

/** The gateway writes these for the service. */
export const OF_THE_GATEWAY =
  /^(x-forwarded-(method|proto|host|uri|for)|x-request-id|traceparent|tracestate|x-conclave-.*)$/;

/** Some frameworks take the URL or the method from these, in place of the request's own. */
export const OVERRIDES_REQUEST =
  /^x-((original|rewrite|forwarded)-(url|uri|path|method)|(http-)?method-override|http-method|envoy-original-.*)$/;

/** Other proxies describe a request in these, and so a service may believe them. */
export const DESCRIBES_REQUEST =
  /^(forwarded|x-(real-ip|scheme|original-.*|forwarded-(port|prefix|query|scheme|server|ssl)|auth-request-redirect))$/;

/** What a proxy would say of the client, and what is about the upstream's response and not the service's. */
export const ONLY_IF_LISTED = /^(x-(forwarded|envoy)-.*|(x|true)-client-ip|if-.*|range|accept-encoding)$/;

/** Returns the names that it has removed, in lower case. */
export function removeHeaders(exchange: Exchange, test: (canonical: string) => boolean): string[] {
  const sent = new Set(pairsOf(exchange.rawHeaders()).map(([name]) => name.toLowerCase()));
  const removed = [...sent].filter((name) => test(canonicalName(name)));
  for (const name of removed) exchange.removeHeader(name);
  return removed;
}

/** By name in lower case, with every value of a repeated header. */
export function byName(lines: readonly HeaderLine[]): Record<string, string[]> {
  const values = new Map<string, string[]>();
  for (const [name, value] of lines) {
    const earlier = values.get(name.toLowerCase());
    if (earlier) earlier.push(value);
    else values.set(name.toLowerCase(), [value]);
  }
  return Object.fromEntries(values);
}
