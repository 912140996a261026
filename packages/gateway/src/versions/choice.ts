import { unescape as percentDecode } from 'node:querystring';
import { ConclaveError } from '@conclave/core';
import type { VersionChoice } from '@conclave/definitions';
import type { Call } from '../call.ts';
import { firstValue, QUERY, withoutName } from '../credentials/pairs.ts';
import type { PathForm } from '../path-forms.ts';
import { textOf } from '../text.ts';

function firstSegment(path: string): string {
  return path.split('/', 2)[1] ?? '';
}

/** Empty where the request names none. */
export function versionAsked({ from, key, segmentPattern }: VersionChoice, { exchange, paths }: Call): string {
  if (from === 'header') return textOf(exchange.header(key) ?? '');
  if (from === 'query') return firstValue(exchange.query, key, QUERY) ?? '';
  const segment = from === 'segment' ? percentDecode(firstSegment(paths.sent.rest)) : '';
  return !segmentPattern || segmentPattern.test(segment) ? segment : '';
}

function afterSegment({ whole, rest }: PathForm, strip: boolean): PathForm {
  const after = rest.slice(1 + firstSegment(rest).length) || '/';
  return strip ? { whole: whole.slice(0, -rest.length) + after, rest: after } : { whole, rest, unversioned: after };
}

/** Strips the name of the version if that is asked for. Either way, rules may be written without it. */
export function takeVersionName({ from, key, strip }: VersionChoice, call: Call): void {
  const { exchange, paths } = call;
  if (from === 'segment') {
    const sent = afterSegment(paths.sent, strip);
    if (paths.decoded === paths.sent) call.paths = { sent, decoded: sent };
    else if (/%2f|%5c|\\/i.test(firstSegment(paths.sent.rest))) throw new ConclaveError('ambiguous_path');
    else call.paths = { sent, decoded: afterSegment(paths.decoded, strip) };
  } else if (strip && from === 'header') exchange.removeHeader(key);
  else if (strip && from === 'query') exchange.query = withoutName(exchange.query, key, QUERY);
}
