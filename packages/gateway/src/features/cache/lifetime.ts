import { STATUS_CODES } from 'node:http';
import { rawValuesIn } from '../../http/text.ts';
import { type CacheConfig, type CacheTerms, MAX_TTL_MS, NEVER_KEPT } from './config.ts';
import { conditionsFor, type Lifetime } from './entry.ts';
import { type Directives, directivesIn, membersIn, secondsIn } from './headers.ts';
import { statedLifetimeMs } from './policy.ts';

/** The statuses that are cacheable by default (RFC 9110, section 15.1), less 501. */
const KEPT_BY_DEFAULT = [200, 203, 204, 300, 301, 308, 404, 405, 410, 414];
/** These answer a header of the request that is no part of the key, so one client could spoil the entry for all. */
const ONLY_IF_LISTED = [412, 416, 417, 428, 429, 431, 511];
/** How long an expired response with a validator stays, for a conditional request. */
const KEPT_FOR_REVALIDATION_MS = 10 * 60_000;

export interface Received {
  readonly status: number;
  readonly rawHeaders: readonly string[];
  /** When the request was sent and the head came, in Unix milliseconds. */
  readonly askedAt: number;
  readonly at: number;
}

/** Undefined for a response that is not to be kept. */
export function lifetimeOf(response: Received, terms: CacheTerms, config: CacheConfig): Lifetime | undefined {
  const { status, rawHeaders, at } = response;
  const { upstreamControl: control, ignoresHttpRules } = config;
  const all = directivesIn(rawHeaders);
  if (isPrivate(rawHeaders, all) || isUnrepeatable(response)) return undefined;
  const isAskedFor = control !== undefined && Boolean(rawValuesIn(rawHeaders, control.keepHeader)[0]);
  const isOverruled = ignoresHttpRules || isAskedFor;
  const directives: Directives = isOverruled ? new Map() : all;
  if (directives.has('no-store') || (directives.has('must-understand') && !STATUS_CODES[status])) return undefined;
  const statedMs = isOverruled ? undefined : statedLifetimeMs(rawHeaders, directives, at);
  if (!isAskedFor && !hasKeptStatus(status, statedMs !== undefined, terms, config)) return undefined;

  const ageMs = ageOf(response, isOverruled);
  const [given = ''] = control ? rawValuesIn(rawHeaders, control.ttlHeader) : [];
  const isGiven = /^-?\d+$/.test(given);
  const mostMs = isGiven ? Number(given) * 1000 : (terms.maxTtlMs ?? MAX_TTL_MS);
  if (mostMs <= 0) return undefined;
  const leftMs = statedMs === undefined ? terms.ttlMs : ageMs === undefined ? 0 : statedMs - ageMs;
  // The upstream's own header sets the lifetime of a response that is fresh, and revives none.
  const remainingMs = Math.min(isGiven && (statedMs === undefined || leftMs > 0) ? mostMs : leftMs, mostMs, MAX_TTL_MS);

  const forbidsStale = ['no-cache', 'must-revalidate', 'proxy-revalidate'].some((name) => directives.has(name));
  // `s-maxage` implies `proxy-revalidate`, which only the response's own `stale-` directives override.
  const mustRevalidate = forbidsStale || directives.has('s-maxage');
  const hasLifetime = statedMs !== undefined || remainingMs > 0;
  const windowOf = (name: string, usualMs = 0): number => {
    if (forbidsStale) return 0;
    if (directives.has(name)) return (directives.get(name) ?? 0) * 1000;
    return mustRevalidate || !hasLifetime ? 0 : usualMs;
  };
  const lifetime = {
    bornAt: at - (ageMs ?? 0),
    freshMs: (ageMs ?? 0) + remainingMs,
    whileRevalidateMs: windowOf('stale-while-revalidate', config.staleWhileRevalidateMs),
    ifErrorMs: windowOf('stale-if-error', config.staleIfErrorMs),
    mustRevalidate,
  };
  return retentionOf(lifetime, rawHeaders, config, at) > 0 ? lifetime : undefined;
}

/** How much longer an entry can be of use. */
export function retentionOf(lifetime: Lifetime, rawHeaders: readonly string[], config: CacheConfig, now: number) {
  const { bornAt, freshMs, whileRevalidateMs, ifErrorMs } = lifetime;
  const remainingMs = bornAt + freshMs - now;
  const canRevalidate = !config.ignoresHttpRules && conditionsFor(rawHeaders).length > 0;
  const forValidatorMs = canRevalidate ? Math.max(0, remainingMs) + KEPT_FOR_REVALIDATION_MS : 0;
  return Math.max(remainingMs + Math.max(whileRevalidateMs, ifErrorMs), forValidatorMs);
}

/** The same for every caller, even one with credentials. https://www.rfc-editor.org/rfc/rfc9111#section-3.5 */
export function isPublic(rawHeaders: readonly string[]): boolean {
  const directives = directivesIn(rawHeaders);
  return directives.has('public') || directives.has('s-maxage');
}

function hasKeptStatus(status: number, statesLifetime: boolean, { statuses }: CacheTerms, config: CacheConfig) {
  if (statuses.length > 0) return statuses.includes(status);
  return (
    config.keepsAnyStatus || KEPT_BY_DEFAULT.includes(status) || (statesLifetime && !ONLY_IF_LISTED.includes(status))
  );
}

/** Undefined where `Age` is malformed or repeated, which makes a response stale. */
function ageOf({ rawHeaders, askedAt, at }: Received, isLenient: boolean): number | undefined {
  const values = rawValuesIn(rawHeaders, 'age');
  if (values.length === 0) return 0;
  if (isLenient) return (secondsIn(values[0] ?? '') ?? 0) * 1000;
  const seconds = secondsIn(values.join());
  // The other cache may have measured it as soon as it was asked. https://www.rfc-editor.org/rfc/rfc9111#section-4.2.3
  return seconds === undefined ? undefined : seconds * 1000 + Math.max(0, at - askedAt);
}

/** A private response is never cached, since even one key or address may stand for many people. */
function isPrivate(rawHeaders: readonly string[], directives: Directives): boolean {
  return (
    rawValuesIn(rawHeaders, 'set-cookie').length > 0 ||
    directives.has('private') ||
    membersIn(rawHeaders, 'vary').includes('*')
  );
}

function isUnrepeatable({ status, rawHeaders }: Received): boolean {
  const isStream = /^(?:text\/event-stream|application\/grpc)/i.test(rawValuesIn(rawHeaders, 'content-type')[0] ?? '');
  return isStream || NEVER_KEPT.includes(status) || rawValuesIn(rawHeaders, 'trailer').length > 0;
}
