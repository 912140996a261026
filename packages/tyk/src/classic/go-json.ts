// Schemas that read JSON as Go does, since Go wrote it: names match in any letter case, and null means left out.
import { ConclaveError, isJsonObject, messageOf } from '@conclave/core';
import { z } from 'zod';

const FOLDED = /^[a-z\d_]*$/;

/** Through upper case, because Go also takes the long s for an s. */
export function foldName(name: string): string {
  return FOLDED.test(name) ? name : name.toUpperCase().toLowerCase();
}

export type Struct<Shape extends z.ZodRawShape> = z.ZodType<z.output<z.ZodObject<Shape>>>;

/** Said outright, or types that are generated from the schema would reject the many fields that only Tyk reads. */
export const IGNORES_OTHER_FIELDS = { additionalProperties: true };

/** What a feature's reader gets to see of a document. */
export type Fields<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

const DECIMAL = /^\s*-?\d+(\.\d+)?\s*$/;

let isExact = false;

/** Runs `read` with no number taken from a text: for what is stored as written, and must stay readable by Tyk. */
export function exactly<Result>(read: () => Result): Result {
  isExact = true;
  try {
    return read();
  } finally {
    isExact = false;
  }
}

/** The schema that first sees the written value. */
function coreOf(schema: z.core.$ZodType): z.core.$ZodType {
  if (schema instanceof z.ZodPipe) return coreOf(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  const isWrapper =
    schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodNullable;
  return isWrapper ? coreOf(schema.unwrap()) : schema;
}

/** Reads a number in quotes, as templates write it, and null in a map, which Go takes for an empty value. */
function lenientFor(schema: z.core.$ZodType): ((value: unknown) => unknown) | undefined {
  const core = coreOf(schema);
  if (core instanceof z.ZodNumber)
    return (value) => (!isExact && typeof value === 'string' && DECIMAL.test(value) ? +value : value);
  if (core instanceof z.ZodArray && coreOf(core.element) instanceof z.ZodNumber) {
    const item = lenientFor(core.element) as (value: unknown) => unknown;
    return (value) => (Array.isArray(value) ? value.map(item) : value);
  }
  if (!(core instanceof z.ZodRecord) || coreOf(core.valueType) instanceof z.ZodUnknown) return undefined;
  const holdsStructs = coreOf(core.valueType) instanceof z.ZodObject;
  return (value) => {
    if (!isJsonObject(value) || !Object.values(value).includes(null)) return value;
    const entries = Object.entries(value).filter(([, each]) => each !== null || holdsStructs);
    return Object.fromEntries(entries.map(([name, each]) => [name, each ?? {}]));
  };
}

/** Fields outside `shape` are allowed. */
export function struct<Shape extends z.ZodRawShape>(shape: Shape): Struct<Shape> {
  const names = new Map(Object.keys(shape).map((name) => [foldName(name), name]));
  const lenient = new Map(Object.entries(shape).map(([name, schema]) => [name, lenientFor(schema)]));
  const respell = (value: unknown, context: z.RefinementCtx): unknown => {
    if (!isJsonObject(value)) return value;
    const known: Record<string, unknown> = {};
    for (const written of Object.keys(value)) {
      const field = value[written];
      const name = names.get(written) ?? names.get(foldName(written));
      if (name === undefined || field === null || field === undefined) continue;
      if (name in known) context.addIssue({ code: 'custom', path: [name], message: 'is given in two spellings' });
      known[name] = lenient.get(name)?.(field) ?? field;
    }
    return known;
  };
  return z.preprocess(respell, z.object(shape).register(z.globalRegistry, IGNORES_OTHER_FIELDS));
}

/** A struct that may be left out, all of whose fields have defaults. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): Struct<Shape> {
  const fields = struct(shape);
  // Most sections of most definitions are left out, and they all share this.
  let defaults: Fields<Shape> | undefined;
  return fields.optional().transform((given) => {
    if (given) return given;
    defaults ??= fields.parse({});
    return defaults;
  });
}

export const flag = z.boolean().default(false);
export const text = z.string().default('');
export const number = z.number().default(0);
/** Go's 64-bit integers go beyond the range of zod's. */
export const integer = z.number().refine(Number.isInteger, 'expected a whole number').default(0);
export const anyMap = z.record(z.string(), z.unknown()).default({});

export function list<Item extends z.ZodType>(item: Item, max: number): z.ZodType<z.output<Item>[]> {
  return z.array(item).max(max).default([]);
}

/** Runs `read`, and reports what it throws as an error of the field at `path`. */
export function inField<Value>(path: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof ConclaveError
      ? error
      : new ConclaveError('invalid_definition', `${path}: ${messageOf(error)}`);
  }
}
