import { atOnce, fieldPath, isJsonObject, type JsonObject, type Position, type Steps } from '@conclave/core';
import { nameOf } from '../kinds.ts';
import type { Catalogue } from './catalogue.ts';
import { checkEdits } from './check-edits.ts';
import type { Edited, EditRequest, RejectedEdit } from './edits.ts';
import { describeEdit } from './plan-edits.ts';
import { type DefinitionWarning, reviewEdits } from './warnings.ts';

const MAX_DIFFERENCES = 100;

/** `before` is absent for an added field, and `after` for a removed field. */
export interface Difference {
  readonly path: string;
  readonly before?: unknown;
  readonly after?: unknown;
}

export interface Preview {
  readonly position: Position;
  readonly changes: readonly (Edited & { readonly differences?: Difference[] })[];
  readonly refusals: readonly RejectedEdit[];
  readonly definitionWarnings: readonly DefinitionWarning[];
}

export function* previewEdits(catalogue: Catalogue, request: EditRequest): Steps<Preview> {
  const { position } = catalogue;
  const [accepted, refusals] = yield* checkEdits(catalogue, request);
  const changes: Preview['changes'][number][] = [];
  for (const edit of accepted) {
    const before = catalogue.record(nameOf(edit))?.document;
    const differences = before && edit.document ? [] : undefined;
    if (differences) yield* findDifferences(before, edit.document, [], differences);
    changes.push({ ...describeEdit(catalogue, edit), ...(differences && { differences }) });
    yield;
  }
  const definitionWarnings = yield* reviewEdits(catalogue, request, refusals, accepted);
  return { position, changes, refusals, definitionWarnings };
}

function* findDifferences(
  before: unknown,
  after: unknown,
  path: readonly PropertyKey[],
  found: Difference[],
): Steps<void> {
  if (before === after || found.length >= MAX_DIFFERENCES) return;
  yield;
  if (isJsonObject(before) && isJsonObject(after)) {
    const own = (object: JsonObject, name: string): unknown => (Object.hasOwn(object, name) ? object[name] : undefined);
    for (const name of new Set([...Object.keys(before), ...Object.keys(after)]))
      yield* findDifferences(own(before, name), own(after, name), [...path, name], found);
  } else if (Array.isArray(before) && Array.isArray(after) && before.length === after.length) {
    for (const [at, item] of before.entries()) yield* findDifferences(item, after[at], [...path, at], found);
  } else found.push({ path: fieldPath(path), before, after });
}

export function differencesOf(before: JsonObject, after: JsonObject): Difference[] {
  const found: Difference[] = [];
  atOnce(findDifferences(before, after, [], found));
  return found;
}
