// RFC 9111's arithmetic, by `http-cache-semantics`. The library reads only well-formed headers in lower case, and takes
// `must-revalidate` and `proxy-revalidate` to mean "never fresh". So it gets directives that have been parsed already,
// and only those that it reads rightly.
import { lazyRequire } from '@conclave/core';
import type CachePolicy from 'http-cache-semantics';
import { rawValuesIn } from '../../http/text.ts';
import type { Lifetime } from './entry.ts';
import { type Directives, dateIn, directivesIn, membersIn } from './headers.ts';

const library = lazyRequire<typeof CachePolicy>('http-cache-semantics');

const NO_HEADERS = { headers: {} };
/** The `ttl` setting takes the place of guesses from `Last-Modified` and `immutable`. */
const OPTIONS = { shared: true, cacheHeuristic: 0, immutableMinTimeToLive: 0 };
const NO_DIRECTIVES: Directives = new Map();

function textOf(directives: Directives, names: readonly string[]): string {
  const given = names.filter((name) => directives.has(name));
  // A bare `max-stale` accepts any age.
  const bare = (name: string): number => (name === 'max-stale' ? 2 ** 31 : 0);
  return given.map((name) => `${name}=${directives.get(name) ?? bare(name)}`).join();
}

/** The age up to which the upstream lets a shared cache use a response; undefined where it does not say. */
export function statedLifetimeMs(rawHeaders: readonly string[], directives: Directives, now: number) {
  const control = textOf(directives, ['no-cache', 's-maxage', 'max-age']);
  const ends = rawValuesIn(rawHeaders, 'expires').map(dateIn);
  if (!control && ends.length === 0) return undefined;
  const headers = {
    'cache-control': control,
    date: new Date(dateIn(rawValuesIn(rawHeaders, 'date')[0]) || now).toUTCString(),
    // An invalid date stands for the past.
    expires: new Date(ends.reduce((soonest, end) => Math.min(soonest, end), Infinity) || 0).toUTCString(),
  };
  return new (library())(NO_HEADERS, { headers }, OPTIONS).maxAge() * 1000;
}

/** What a client asks of the cache. `Pragma` counts only where there is no `Cache-Control`. */
export function directivesOfRequest(rawHeaders: readonly string[], isIgnored: boolean): Directives {
  if (isIgnored) return NO_DIRECTIVES;
  const directives = directivesIn(rawHeaders);
  const hasPragma = directives.size === 0 && membersIn(rawHeaders, 'pragma').includes('no-cache');
  return hasPragma ? new Map([['no-cache', undefined]]) : directives;
}

/** `refresh` serves the entry and revalidates it in the background. */
export type Use = 'serve' | 'refresh' | 'revalidate';

export function useOf(lifetime: Lifetime, asked: Directives, now: number): Use {
  const ageMs = Math.max(0, now - lifetime.bornAt);
  // Nearly every hit ends here.
  if (asked.size === 0 && ageMs < lifetime.freshMs) return 'serve';
  const window = `stale-while-revalidate=${Math.ceil(lifetime.whileRevalidateMs / 1000)}`;
  const policy = new (library())(NO_HEADERS, { headers: { 'cache-control': window } }, OPTIONS);
  // The age follows the store's clock, and the settings may have changed the lifetime. No stored response is of age 0.
  policy.age = () => Math.max(1, ageMs) / 1000;
  policy.maxAge = () => lifetime.freshMs / 1000;
  const honoured = ['no-cache', 'max-age', 'min-fresh', ...(lifetime.mustRevalidate ? [] : ['max-stale'])];
  const { response, revalidation } = policy.evaluateRequest({ headers: { 'cache-control': textOf(asked, honoured) } });
  if (!response) return 'revalidate';
  if (!revalidation) return 'serve';
  // The library's window is in whole seconds.
  return ageMs < lifetime.freshMs + lifetime.whileRevalidateMs ? 'refresh' : 'revalidate';
}

/** The library's own test would overlook `must-revalidate`. https://www.rfc-editor.org/rfc/rfc5861#section-4 */
export function coversError({ bornAt, freshMs, ifErrorMs }: Lifetime, now: number): boolean {
  return ifErrorMs > 0 && now - bornAt < freshMs + ifErrorMs;
}

export const isError = (status: number): boolean => status === 500 || (status >= 502 && status <= 504);
