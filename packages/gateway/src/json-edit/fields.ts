// The fields that `request_body` and `response_body` share.
import { messageOf, parsedBy } from '@conclave/core';
import { sizeField } from '@conclave/definitions';
import { z } from 'zod';
import { oneOrMore } from '../pipeline/index.ts';
import type { Edits, Rename } from './edit.ts';
import { parsePath, type Step, sharedLength } from './path.ts';
import { compileValue, type JsonTemplate } from './values.ts';

export interface BodyConfig extends Omit<Edits, 'set'> {
  readonly set: readonly (readonly [path: readonly Step[], value: JsonTemplate])[];
  readonly maxBytes: number;
}

const MAX_PATHS = 200;

function renameOf(writtenFrom: string, writtenTo: string): Rename {
  const { steps: from } = parsePath(writtenFrom);
  const { steps, isRooted } = parsePath(writtenTo);
  if (from.at(-1)?.kind !== 'name' || steps.at(-1)?.kind !== 'name') throw new Error('must lead from a name to a name');
  const whole = steps.length === 1 && !isRooted ? [...from.slice(0, -1), ...steps] : steps;
  const shared = sharedLength(from.slice(0, -1), whole.slice(0, -1));
  const [rest, to] = [from.slice(shared), whole.slice(shared)];
  const leavesItem = rest.some(({ kind }) => kind === 'each') || rest[0]?.kind !== 'name';
  if (leavesItem || to.some(({ kind }) => kind !== 'name'))
    throw new Error('must stay within one item, as from items[*].cost to items[*].price.net');
  return { from, shared, to };
}

/** A map whose keys are paths. An error stands at its key. */
function byPath<Written, Entry>(value: z.ZodType<Written>, entryOf: (path: string, written: Written) => Entry) {
  return z
    .record(z.string(), value)
    .refine((map) => Object.keys(map).length <= MAX_PATHS, `has more than ${MAX_PATHS} paths`)
    .transform((map, context) =>
      Object.entries(map).flatMap(([path, written]) => {
        try {
          return [entryOf(path, written)];
        } catch (error) {
          context.addIssue({ code: 'custom', path: [path], message: messageOf(error) });
          return [];
        }
      }),
    );
}

const pathsField = oneOrMore(z.string().transform(parsedBy(parsePath)), MAX_PATHS).transform((paths) =>
  paths.map(({ steps }) => steps),
);

const fields = z.strictObject({
  keep: pathsField.optional().describe('Paths, such as `items[*].id`. All other fields are removed. Applied first'),
  remove: pathsField.optional().describe('Paths, such as `user.password`. Applied after `keep`'),
  rename: byPath(z.string(), renameOf)
    .optional()
    .describe('By path, a new name in the same place, or a path to move to. Applied after `remove`'),
  set: byPath(z.unknown(), (path, value) => [parsePath(path).steps, compileValue(value)] as const)
    .optional()
    .describe('By path, any JSON value, whose strings may hold variables. Makes missing parents. Applied last'),
  ignore_case: z.boolean().optional().describe('Names match in any letter case, as Go and ASP.NET read them'),
  max_size: sizeField
    .refine((bytes) => bytes > 0, 'must be above 0')
    .optional()
    .describe("Of the body, before and after decoding. The node's `max_held_body_bytes` by default, and at most"),
});

/** `keep` may name a renamed field by its new name. */
function withRenamed(keep: readonly (readonly Step[])[], renames: readonly Rename[]): (readonly Step[])[] {
  const earlierPaths = renames.flatMap(({ from, shared, to }) => {
    const target = [...from.slice(0, shared), ...to];
    return keep
      .filter((path) => sharedLength(path, target) === Math.min(path.length, target.length))
      .map((path) => [...from, ...path.slice(target.length)]);
  });
  return [...keep, ...earlierPaths];
}

export const bodySchemaOf = (description: string) =>
  fields
    .refine(({ keep, remove, rename, set }) => keep ?? remove ?? rename ?? set, 'needs set, rename, remove or keep')
    .describe(description)
    .transform(
      ({ keep, remove = [], rename = [], set = [], ignore_case = false, max_size }): BodyConfig => ({
        keep: keep && withRenamed(keep, rename),
        remove,
        rename,
        set,
        ignoresCase: ignore_case,
        maxBytes: max_size ?? Number.POSITIVE_INFINITY,
      }),
    );
