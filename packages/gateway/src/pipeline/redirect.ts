import { ConclaveError } from '@conclave/core';
import { escapeUnsafe } from '@conclave/definitions';
import { normalisePath } from '@conclave/proxy';
import type { RouteMatcher } from '../router/matcher.ts';
import { LEADING_DOT_SEGMENT, type PathForm, type PathForms, pathFormOf } from '../router/path-forms.ts';

/** The path of an internal redirect may start with the listen path of its API, or after it. */
export function redirectedPaths(matcher: RouteMatcher, path: string): PathForms {
  const read = (whole: string): PathForm => {
    const length = matcher.lengthIn(whole);
    return length < 0 ? { whole, rest: whole } : pathFormOf(whole, length);
  };
  const lenient = normalisePath(path)?.decodedPath;
  if (lenient === undefined) throw new ConclaveError('invalid_path');
  const sent = read(path);
  const decoded = lenient === path ? sent : read(escapeUnsafe(lenient));
  if (LEADING_DOT_SEGMENT.test(decoded.rest)) throw new ConclaveError('ambiguous_path');
  return { sent, decoded };
}
