import type { ResponseHead } from '@conclave/core';
import type { CacheConfig, CacheTerms } from './config.ts';
import { directivesIn, membersIn, rawValuesIn } from './headers.ts';

/** A response with one of these statuses fits only the request that it was sent for. */
const NEVER_KEPT = [101, 206, 304];
/** Beside 2xx, the statuses that are cacheable by default (RFC 9110, section 15.1), less 501. */
const KEPT_BY_DEFAULT = [300, 301, 308, 404, 405, 410, 414];

/** In milliseconds; 0 for a response that is not to be kept. */
export function lifetimeOf(
  head: ResponseHead,
  { ttlMs, statuses }: CacheTerms,
  { upstreamControl, ignoresHttpRules }: CacheConfig,
  now: number,
): number {
  if (isPrivate(head) || isUnrepeatable(head)) return 0;
  const { status } = head;
  const isAskedFor = upstreamControl && head.header(upstreamControl.keepHeader);
  const freshMs = ignoresHttpRules || isAskedFor ? Infinity : freshnessOf(head, now);
  const isUsual = status < 300 || KEPT_BY_DEFAULT.includes(status) || (status < 400 && freshMs !== Infinity);
  const hasStatus = statuses.length > 0 ? statuses.includes(status) : ignoresHttpRules || isUsual;
  if (!isAskedFor && !(hasStatus && freshMs > 0)) return 0;
  const seconds = (upstreamControl && head.header(upstreamControl.ttlHeader)) ?? '';
  return /^-?\d+$/.test(seconds) ? Number(seconds) * 1000 : Math.min(ttlMs, freshMs);
}

/**
 * How long the upstream lets a shared cache use a response without asking again; Infinity where it does not say.
 * Where it says so twice, the shorter time counts. https://www.rfc-editor.org/rfc/rfc9111#section-4.2
 */
function freshnessOf(head: ResponseHead, now: number): number {
  const rawHeaders = head.rawHeaders();
  const directives = directivesIn(rawHeaders);
  if (directives.some(([name]) => name === 'no-store' || name === 'no-cache')) return 0;
  const ages = membersIn(rawHeaders, 'age').map((age) => Number.parseInt(age, 10) || 0);
  const ageMs = Math.max(0, ...ages) * 1000;
  for (const wanted of ['s-maxage', 'max-age']) {
    const seconds = directives.flatMap(([name, text]) =>
      name !== wanted ? [] : /^\d+$/.test(text) ? Number(text) : 0,
    );
    if (seconds.length > 0) return Math.min(...seconds) * 1000 - ageMs;
  }
  // `Date.parse` would take "0" and "-1", which stand for the past, for dates.
  const ends = rawValuesIn(rawHeaders, 'expires').map((date) =>
    /[a-z]{3}/i.test(date) ? Date.parse(date) : Number.NaN,
  );
  return Math.min(...ends) - (Date.parse(head.header('date') ?? '') || now) - ageMs || 0;
}

/** A private response is never cached, since even one key or address may stand for many people. */
function isPrivate(head: ResponseHead): boolean {
  const rawHeaders = head.rawHeaders();
  return (
    head.header('set-cookie') !== undefined ||
    directivesIn(rawHeaders).some(([name]) => name === 'private') ||
    membersIn(rawHeaders, 'vary').includes('*')
  );
}

function isUnrepeatable(head: ResponseHead): boolean {
  const isStream = /^(?:text\/event-stream|application\/grpc)/i.test(head.header('content-type') ?? '');
  return isStream || NEVER_KEPT.includes(head.status) || head.header('trailer') !== undefined;
}
