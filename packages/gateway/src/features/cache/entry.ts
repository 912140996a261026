import { hash } from 'node:crypto';
import type { Exchange } from '@conclave/core';
import { membersIn, rawValuesIn } from './headers.ts';

/** A response as the upstream gave it, before any edit. */
export interface Entry {
  readonly status: number;
  readonly rawHeaders: readonly string[];
  /** A digest of the request headers that the response names in `Vary`. */
  readonly variant: string;
  /** Unix milliseconds. */
  readonly storedAt: number;
  readonly body: Uint8Array;
}

const FORMAT = '1 ';
/** These were true of the first response only. */
const NOT_REPLAYED = /^(?:age|x-request-id)$/i;

export function writeEntry({ status, rawHeaders, variant, storedAt, body }: Entry): string {
  return `${FORMAT}${JSON.stringify([status, rawHeaders, variant, storedAt])}\n${Buffer.from(body).toString('base64')}`;
}

/** Another format is only a miss. */
export function readEntry(text: string | undefined): Entry | undefined {
  if (!text?.startsWith(FORMAT)) return undefined;
  const end = text.indexOf('\n');
  const [status, rawHeaders, variant, storedAt] = JSON.parse(text.slice(FORMAT.length, end));
  return { status, rawHeaders, variant, storedAt, body: Buffer.from(text.slice(end + 1), 'base64') };
}

/** Stands for what a request has in the headers that a response names in `Vary`. */
export function variantOf(responseHeaders: readonly string[], request: Exchange): string {
  const values = membersIn(responseHeaders, 'vary').map((name) => rawValuesIn(request.rawHeaders(), name));
  return hash('sha256', JSON.stringify(values), 'base64url');
}

export function replay(
  { status, rawHeaders, storedAt, body }: Entry,
  exchange: Exchange,
  hitHeader: string,
  now: number,
): void {
  const age = (Number.parseInt(rawValuesIn(rawHeaders, 'age')[0] ?? '', 10) || 0) + Math.floor((now - storedAt) / 1000);
  const rest = rawHeaders.filter((_text, at) => !NOT_REPLAYED.test(rawHeaders[at - (at % 2)] ?? ''));
  const isUnchanged = status === 200 && holdsTag(exchange, rawValuesIn(rawHeaders, 'etag')[0]);
  exchange.replay(isUnchanged ? 304 : status, [...rest, 'Age', String(Math.max(0, age)), hitHeader, '1'], body);
}

/** https://www.rfc-editor.org/rfc/rfc9110#section-13.1.2 */
function holdsTag(request: Exchange, etag: string | undefined): boolean {
  if (etag === undefined || (request.method !== 'GET' && request.method !== 'HEAD')) return false;
  const weakly = (tag: string): string => tag.trim().replace(/^W\//, '');
  const held = rawValuesIn(request.rawHeaders(), 'if-none-match').flatMap((value) => value.split(',').map(weakly));
  return held.includes('*') || held.includes(weakly(etag));
}
