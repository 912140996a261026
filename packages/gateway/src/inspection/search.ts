import { inSharedSlices, mapSteps } from '@conclave/core';
import { type Expression, isQuickMatch } from '@conclave/definitions';
import { heldBody, MAX_INLINE_BYTES } from '../body.ts';
import type { Call } from '../call.ts';
import type { Inspector } from './inspector.ts';

/** A search leaves the thread nothing to keep. */
const NO_SUBJECT = {};

/** For each search its first `max` matches in the body, each followed by its groups. */
export async function searchBody(
  call: Call,
  searches: readonly { readonly pattern: Expression; readonly max: number }[],
  inspector: Inspector,
): Promise<string[][][]> {
  const body = await heldBody(call);
  const isQuick = searches.every(({ pattern }) => isQuickMatch(body.length, pattern.programSize));
  if (isQuick && body.length <= MAX_INLINE_BYTES) {
    const text = new TextDecoder().decode(body);
    return inSharedSlices(mapSteps(searches, ({ pattern, max }) => pattern.all(text, max)));
  }
  const written = searches.map(({ pattern, max }) => ({ pattern: pattern.source, max }));
  return inspector.run(call, NO_SUBJECT, { kind: 'search', searches: written }, body);
}
