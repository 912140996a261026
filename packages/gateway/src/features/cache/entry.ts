import { hash } from 'node:crypto';
import { rawValuesIn } from '../../http/text.ts';
import { dateIn, headersWhere, membersIn, namesIn } from './headers.ts';

/** The times are ages: they count from `bornAt`. */
export interface Lifetime {
  /** When the response's age was 0, in Unix milliseconds. */
  readonly bornAt: number;
  readonly freshMs: number;
  /** These two follow `freshMs`. */
  readonly whileRevalidateMs: number;
  readonly ifErrorMs: number;
  /** Not even a client that accepts a stale response gets one. */
  readonly mustRevalidate: boolean;
}

/** A response as the upstream gave it, before any edit. */
export interface Entry {
  readonly status: number;
  readonly rawHeaders: readonly string[];
  /** A digest of the request headers that the response depends on. */
  readonly variant: string;
  readonly lifetime: Lifetime;
  readonly body: Uint8Array;
}

const FORMAT = '2 ';
/** These were true of the first response only. */
const NOT_REPLAYED = new Set(['age', 'x-request-id']);
/** These describe the stored bytes, which a 304 does not change. https://www.rfc-editor.org/rfc/rfc9111#section-3.2 */
const NOT_UPDATED = /^(?:content-(?:encoding|range|md5|digest)|(?:repr-)?digest|etag)$/;
export const CONDITIONS = ['if-none-match', 'if-modified-since'];

export function writeEntry({ body, ...head }: Entry): string {
  return `${FORMAT}${JSON.stringify(head)}\n${Buffer.from(body).toString('base64')}`;
}

/** Another format is only a miss. */
export function readEntry(text: string | undefined): Entry | undefined {
  if (!text?.startsWith(FORMAT)) return undefined;
  const end = text.indexOf('\n');
  return { ...JSON.parse(text.slice(FORMAT.length, end)), body: Buffer.from(text.slice(end + 1), 'base64') };
}

/** Stands for what a request has in the headers that a response names in `Vary`. */
export function variantOf(responseHeaders: readonly string[], requestHeaders: readonly string[]): string {
  const names = membersIn(responseHeaders, 'vary');
  // Some upstreams compress without saying that the response varies.
  if (rawValuesIn(responseHeaders, 'content-encoding').length > 0) names.push('accept-encoding');
  // The key leaves out the port, which a redirect may repeat.
  if (rawValuesIn(responseHeaders, 'location').length > 0) names.push('x-forwarded-host');
  const values = [...new Set(names)].map((name) => [name, rawValuesIn(requestHeaders, name)]);
  return hash('sha256', JSON.stringify(values), 'base64url');
}

export function replayedHeaders({ rawHeaders, lifetime }: Entry, now: number): string[] {
  const age = Math.max(0, Math.floor((now - lifetime.bornAt) / 1000));
  return [...headersWhere(rawHeaders, (name) => !NOT_REPLAYED.has(name)), 'Age', String(age)];
}

/** The headers of a stored response, once a 304 has confirmed it. */
export function updatedHeaders(stored: readonly string[], confirming: readonly string[]): string[] {
  const updates = headersWhere(confirming, (name) => !NOT_UPDATED.test(name));
  // The age starts anew, also where the 304 does not say so.
  const outdated = namesIn(updates).add('age').add('date');
  return [...headersWhere(stored, (name) => !outdated.has(name)), ...updates];
}

/** The request headers that ask whether a stored response still holds; none if it has no validator. */
export function conditionsFor(rawHeaders: readonly string[]): string[] {
  const [etag] = rawValuesIn(rawHeaders, 'etag');
  const [modified] = rawValuesIn(rawHeaders, 'last-modified');
  return [...(etag ? ['If-None-Match', etag] : []), ...(modified ? ['If-Modified-Since', modified] : [])];
}

/** Whether the client holds this response already. https://www.rfc-editor.org/rfc/rfc9111#section-4.3.2 */
export function isHeld({ status, rawHeaders }: Entry, requestHeaders: readonly string[], byDate: boolean): boolean {
  if (status !== 200) return false;
  const weakly = (tag: string): string => tag.trim().replace(/^W\//, '');
  const held = rawValuesIn(requestHeaders, 'if-none-match').flatMap((value) => value.split(',').map(weakly));
  if (held.length > 0) {
    const [etag] = rawValuesIn(rawHeaders, 'etag');
    return etag !== undefined && (held.includes('*') || held.includes(weakly(etag)));
  }
  const [since] = rawValuesIn(requestHeaders, 'if-modified-since');
  return byDate && since !== undefined && dateIn(rawValuesIn(rawHeaders, 'last-modified')[0]) <= dateIn(since);
}
