import { canonicalJson, fieldPath, isJsonObject, type JsonObject, type Position } from '@conclave/core';
import { nameOf } from '../kinds.ts';
import type { Catalogue } from './catalogue.ts';
import type { Edited, EditRequest, Refusal } from './edits.ts';
import { judgeEdits } from './judge.ts';
import { describeEdit } from './plan-edits.ts';

const MAX_DIFFERENCES = 100;

/** A side is left out where the field is. */
export interface Difference {
  readonly path: string;
  readonly before?: unknown;
  readonly after?: unknown;
}

export interface Preview {
  readonly position: Position;
  readonly changes: readonly (Edited & { readonly differences?: Difference[] })[];
  readonly refusals: readonly Refusal[];
}

export function previewEdits(catalogue: Catalogue, request: EditRequest): Preview {
  const [accepted, refusals] = judgeEdits(catalogue, request);
  const changes = accepted.map((edit) => {
    const before = catalogue.record(nameOf(edit))?.document;
    const differences = before && edit.document && differencesOf(before, edit.document, []).slice(0, MAX_DIFFERENCES);
    return { ...describeEdit(catalogue, edit), ...(differences && { differences }) };
  });
  return { position: catalogue.position, changes, refusals };
}

function differencesOf(before: unknown, after: unknown, path: readonly PropertyKey[]): Difference[] {
  if (isJsonObject(before) && isJsonObject(after)) {
    const own = (object: JsonObject, name: string): unknown => (Object.hasOwn(object, name) ? object[name] : undefined);
    return Object.keys({ ...before, ...after }).flatMap((name) =>
      differencesOf(own(before, name), own(after, name), [...path, name]),
    );
  }
  if (Array.isArray(before) && Array.isArray(after) && before.length === after.length)
    return before.flatMap((item, at) => differencesOf(item, after[at], [...path, at]));
  return canonicalJson(before) === canonicalJson(after) ? [] : [{ path: fieldPath(path), before, after }];
}
