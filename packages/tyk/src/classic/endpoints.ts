// What all the lists in `extended_paths` have in common.
import { isJsonObject, parsedBy } from '@conclave/core';
import { checkPathPattern, type Endpoint, PathPattern } from '@conclave/definitions';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { type Fields, flag, struct } from './go-json.ts';
import { isOn } from './unsupported.ts';

export const MAX_ENDPOINTS = 10_000;
export const MAX_PATTERN_LENGTH = 1024;

/** Most lists of most APIs are empty, and a node may hold thousands of APIs. */
const NO_RULES: readonly never[] = [];

export const pathField = z.string().max(MAX_PATTERN_LENGTH).default('').transform(parsedBy(checkPathPattern));

export const methodField = z
  .string()
  .toUpperCase()
  .regex(/^[A-Z_-]*$/, 'is not a method');

const endpointFields = { path: pathField, method: methodField.default(''), ignore_case: flag };

export type EndpointFields = Fields<typeof endpointFields>;

/** What decides how the paths of one version match. */
export interface Matching {
  readonly compat: CompatOptions;
  readonly ignoreCase: boolean;
}

/** A list of entries with a path, a method and `shape`. Disabled entries are left out, unread. */
export function endpointList<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<(EndpointFields & Fields<Shape>)[]> {
  const entry = z.preprocess(
    (value) => (isJsonObject(value) && isOn(value, 'disabled') ? undefined : value),
    struct({ ...endpointFields, ...shape }).optional(),
  );
  return z
    .array(entry)
    .max(MAX_ENDPOINTS)
    .default([])
    .transform((entries) => entries.filter((each) => each !== undefined) as (EndpointFields & Fields<Shape>)[]);
}

export function readEndpoint(entry: EndpointFields, { compat, ignoreCase }: Matching): Endpoint {
  const path = new PathPattern(entry.path, compat, ignoreCase || entry.ignore_case);
  return { path, method: entry.method || undefined, withListenPath: compat.tykRules };
}

/** Gives each entry's endpoint together with what `read` makes of it. Tyk passes over an entry with no method. */
export function readEndpoints<Entry extends EndpointFields, Rule extends object>(
  entries: readonly Entry[],
  matching: Matching,
  read: (entry: Entry) => Rule | undefined,
): readonly (Endpoint & Rule)[] {
  if (entries.length === 0) return NO_RULES;
  return entries.flatMap((entry) => {
    const rule = entry.method === '' && matching.compat.tykRules ? undefined : read(entry);
    return rule ? [{ ...readEndpoint(entry, matching), ...rule }] : [];
  });
}
