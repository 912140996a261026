import { inSharedSlices, type Steps } from '@conclave/core';
import type { Expression } from '@conclave/definitions';
import { isQuickMatch } from '../json-schema/budget.ts';
import type { RequestContext } from '../pipeline/index.ts';
import { bufferedBody, MAX_INLINE_BYTES } from './body.ts';
import type { Inspector } from './inspector.ts';

/** A search has no schema for the thread to cache. */
const NO_SUBJECT = {};

interface Search {
  readonly pattern: Expression;
  readonly max: number;
}

function* searchText(text: string, searches: readonly Search[]): Steps<string[][][]> {
  const found: string[][][] = [];
  for (const { pattern, max } of searches) {
    found.push(yield* pattern.allInSteps(text, max));
    yield;
  }
  return found;
}

/** For each search its first `max` matches in the body, each followed by its groups. */
export async function searchBody(
  ctx: RequestContext,
  searches: readonly Search[],
  inspector: Inspector,
): Promise<string[][][]> {
  const body = await bufferedBody(ctx);
  const isQuick = searches.every(({ pattern }) => isQuickMatch(body.length, pattern.programSize));
  if (isQuick && body.length <= MAX_INLINE_BYTES) {
    const text = new TextDecoder().decode(body);
    return inSharedSlices(searchText(text, searches));
  }
  const written = searches.map(({ pattern, max }) => ({ pattern: pattern.source, max }));
  return inspector.run(ctx, NO_SUBJECT, { kind: 'search', searches: written }, body);
}
