import { unescape as percentDecode } from 'node:querystring';
import { ConclaveError } from '@conclave/core';
import type { VersionChoice } from '@conclave/definitions';
import { firstValue, QUERY, withoutName } from '../http/pairs.ts';
import { textOf } from '../http/text.ts';
import { addVary } from '../http/vary.ts';
import type { RequestContext } from '../pipeline/index.ts';
import type { PathForm, PathForms } from '../router/path-forms.ts';

function firstSegment(path: string): string {
  return path.split('/', 2)[1] ?? '';
}

/** Empty where the request names none. */
export function versionAsked(
  { from, key, segmentPattern }: VersionChoice,
  { exchange, paths }: RequestContext,
): string {
  if (from === 'header') return textOf(exchange.header(key) ?? '');
  if (from === 'query') return firstValue(exchange.query, key, QUERY) ?? '';
  const segment = from === 'segment' ? percentDecode(firstSegment(paths.sent.rest)) : '';
  return !segmentPattern || segmentPattern.test(segment) ? segment : '';
}

/** Tells caches nearer the client that each version has its own response. */
export function announceChoice({ from, key, sendsVary }: VersionChoice, { exchange }: RequestContext): void {
  if (sendsVary && from === 'header') exchange.onResponse((head) => addVary(head, key));
}

function afterSegment({ whole, rest }: PathForm, strip: boolean): PathForm {
  const after = rest.slice(1 + firstSegment(rest).length) || '/';
  return strip ? { whole: whole.slice(0, -rest.length) + after, rest: after } : { whole, rest, unversioned: after };
}

/** Strips the version's name if the definition says so. Either way, rules may be written without that name. */
export function takeVersionName({ from, key, strip }: VersionChoice, { exchange, paths }: RequestContext): PathForms {
  if (strip && from === 'header') exchange.removeHeader(key);
  if (strip && from === 'query') exchange.query = withoutName(exchange.query, key, QUERY);
  if (from !== 'segment') return paths;
  const sent = afterSegment(paths.sent, strip);
  if (paths.decoded === paths.sent) return { sent, decoded: sent };
  if (/%2f|%5c|\\/i.test(firstSegment(paths.sent.rest))) throw new ConclaveError('ambiguous_path');
  return { sent, decoded: afterSegment(paths.decoded, strip) };
}
