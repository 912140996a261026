import { fieldPath, isJsonObject, nearest, type Steps } from '@conclave/core';
import { MAX_WARNINGS, type Warning } from '@conclave/definitions';
import { z } from 'zod';
import { foldName } from '../classic/go-json.ts';
import { isBlank } from '../classic/unsupported.ts';
import { TYK_EXTENSION } from '../oas/names.ts';
import type { FieldTable } from './tyk-fields.ts';

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** The fields that may stand at one place of a document. */
export interface Layout {
  /** By folded name. Undefined where any name may. */
  readonly fields: ReadonlyMap<string, Field> | undefined;
  /** Of the items of a list, or the values of a map. */
  readonly members: Layout | undefined;
}

interface Field {
  readonly name: string;
  readonly layout: Layout | undefined;
  /** Conclave reads this field, so a misspelling matters. */
  readonly isRead: boolean;
  /** The enclosing object has no effect unless this field is set. */
  readonly isSwitch?: boolean;
}

/** Any two shorter names are one typo apart. */
const SHORTEST_SUSPECT = 4;

function namesAt(table: FieldTable, path: readonly string[]): string[] {
  const fits = (steps: readonly string[]): boolean =>
    steps.length === path.length && steps.every((step, at) => step === '*' || step === path[at]);
  return Object.entries(table).flatMap(([pattern, names]) =>
    fits(pattern ? pattern.split('.') : []) ? names.split(/\s+/) : [],
  );
}

function isSwitch(name: string, schema: unknown, path: readonly string[]): boolean {
  return name === 'enabled' && path[0] === TYK_EXTENSION && isJsonObject(schema) && schema.default !== true;
}

function layoutIn(schema: unknown, table: FieldTable, path: readonly string[]): Layout | undefined {
  if (!isJsonObject(schema)) return undefined;
  const { properties, items, additionalProperties, anyOf } = schema as JsonSchema;
  if (anyOf) return anyOf.map((choice) => layoutIn(choice, table, path)).find(Boolean);
  if (!properties) {
    const members = layoutIn(items ?? additionalProperties, table, [...path, '*']);
    return members && { fields: undefined, members };
  }
  // A nested object that the schema leaves open, such as `info` of an OpenAPI description.
  if (path.length > 0 && isJsonObject(additionalProperties)) return undefined;
  const fields = new Map<string, Field>();
  for (const name of namesAt(table, path)) fields.set(foldName(name), { name, layout: undefined, isRead: false });
  for (const [name, inner] of Object.entries(properties))
    fields.set(foldName(name), {
      name,
      layout: layoutIn(inner, table, [...path, name]),
      isRead: true,
      isSwitch: isSwitch(name, inner, path),
    });
  return { fields, members: undefined };
}

/** The fields of `schema`, and those in `table`. */
export function layoutOf(schema: z.ZodType, table: FieldTable): Layout {
  return layoutIn(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), table, []) as Layout;
}

function warningFor(
  parent: object,
  name: string,
  value: unknown,
  fields: ReadonlyMap<string, Field>,
): string | undefined {
  const written = new Set(Object.keys(parent).map(foldName));
  const unused = [...fields].flatMap(([folded, { isRead }]) => (isRead && !written.has(folded) ? [folded] : []));
  const meant = name.length >= SHORTEST_SUSPECT && nearest(foldName(name), unused);
  if (meant) return `is unknown, and is ignored; did you mean ${fields.get(meant)?.name}?`;
  // Exports are full of empty fields, and `x-` marks a field as meant for another tool.
  return isBlank(value) || /^x-/i.test(name) ? undefined : 'is unknown, and is ignored';
}

/** Adds a warning for each field that is not in `layout`, and is either set or one typo away from a known field. */
export function* findUnknownFields(
  value: unknown,
  { fields, members }: Layout,
  warnings: Warning[],
  path: readonly PropertyKey[] = [],
): Steps<void> {
  if (typeof value !== 'object' || value === null || (fields && Array.isArray(value))) return;
  if (fields?.get('enabled')?.isSwitch && !Object.keys(value).some((name) => foldName(name) === 'enabled'))
    warnings.push({ path: fieldPath(path), message: 'is ignored without enabled: true' });
  for (const name of Object.keys(value)) {
    if (warnings.length > MAX_WARNINGS) return;
    const child: unknown = Reflect.get(value, name);
    const field = fields?.get(foldName(name));
    const layout = field?.layout ?? members;
    const step = Array.isArray(value) ? Number(name) : name;
    if (layout) yield* findUnknownFields(child, layout, warnings, [...path, step]);
    else if (fields && !field) {
      const message = warningFor(value, name, child, fields);
      if (message) warnings.push({ path: fieldPath([...path, name.slice(0, 200)]), message });
    }
    if (members || !field) yield;
  }
}
