import {
  atOnce,
  canonicalJson,
  fieldPath,
  isJsonObject,
  type JsonObject,
  mapSteps,
  type Position,
  type Steps,
} from '@conclave/core';
import { isOwnFormat } from '../format.ts';
import { nameOf } from '../kinds.ts';
import { pluginSummaryOf } from '../plugins/record.ts';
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
    const isOwn = isOwnFormat(catalogue.formats, edit.kind, edit.document);
    const shown = (document: JsonObject): JsonObject => (edit.kind === 'plugin' ? pluginSummaryOf(document) : document);
    if (before && edit.document && differences)
      yield* findDifferences(shown(before), shown(edit.document), [], differences, isOwn);
    changes.push({ ...describeEdit(catalogue, edit), ...(differences && { differences }) });
    yield;
  }
  const definitionWarnings = yield* reviewEdits(catalogue, request, refusals, accepted);
  return { position, changes, refusals, definitionWarnings };
}

/** `byItem` names the items that a list gains or loses, where otherwise the whole list differs. */
function* findDifferences(
  before: unknown,
  after: unknown,
  path: readonly PropertyKey[],
  found: Difference[],
  byItem = false,
): Steps<void> {
  if (before === after || found.length >= MAX_DIFFERENCES) return;
  yield;
  if (isJsonObject(before) && isJsonObject(after)) {
    const own = (object: JsonObject, name: string): unknown => (Object.hasOwn(object, name) ? object[name] : undefined);
    for (const name of new Set([...Object.keys(before), ...Object.keys(after)]))
      yield* findDifferences(own(before, name), own(after, name), [...path, name], found, byItem);
  } else if (Array.isArray(before) && Array.isArray(after) && byItem) {
    for (const [old, fresh] of yield* pairsOf(before, after))
      yield* findDifferences(before[old], after[fresh], [...path, fresh < 0 ? old : fresh], found, byItem);
  } else if (Array.isArray(before) && Array.isArray(after) && before.length === after.length) {
    for (const [at, item] of before.entries()) yield* findDifferences(item, after[at], [...path, at], found);
  } else found.push({ path: fieldPath(path), before, after });
}

/** The positions of the items to compare, with -1 for one that only the other list has. Order counts. */
function* pairsOf(before: readonly unknown[], after: readonly unknown[]): Steps<[old: number, fresh: number][]> {
  const [olds, freshes] = [yield* mapSteps(before, canonicalJson), yield* mapSteps(after, canonicalJson)];
  const lastPositions = (texts: string[]): Map<string | undefined, number> =>
    new Map(texts.map((text, at) => [text, at]));
  const [inOld, inFresh] = [lastPositions(olds), lastPositions(freshes)];
  const pairs: [number, number][] = [];
  for (let [old, fresh] = [0, 0]; old < olds.length || fresh < freshes.length; ) {
    const [stays, wasThere] = [(inFresh.get(olds[old]) ?? -1) >= fresh, (inOld.get(freshes[fresh]) ?? -1) >= old];
    if (olds[old] === freshes[fresh]) [old, fresh] = [old + 1, fresh + 1];
    else if (old === olds.length || (stays && !wasThere)) pairs.push([-1, fresh++]);
    else if (fresh === freshes.length || wasThere) pairs.push([old++, -1]);
    else pairs.push([old++, fresh++]);
  }
  return pairs;
}

export function differencesOf(before: JsonObject, after: JsonObject, byItem = false): Difference[] {
  const found: Difference[] = [];
  atOnce(findDifferences(before, after, [], found, byItem));
  return found;
}
