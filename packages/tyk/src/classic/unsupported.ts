// Finds the fields of a document that ask for something unsupported, so that no API is served with a rule missing.
import { ConclaveError, type ErrorCode, fieldPath, isJsonObject, type JsonObject } from '@conclave/core';
import { foldName } from './go-json.ts';

type Path = readonly PropertyKey[];

/** Gives the paths, at or under `path`, of what is asked for. `parent` is the object that holds `value`. */
export type FieldRule = (value: unknown, path: Path, parent: JsonObject) => Path[];

export type FieldRules = Readonly<Record<string, FieldRule>>;

function isEmpty(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length === 0 : !value;
}

export function isBlank(value: unknown): boolean {
  return isJsonObject(value) ? Object.values(value).every(isBlank) : isEmpty(value);
}

/** The values of a field under each of its spellings. */
export function valuesOf(object: unknown, name: string): unknown[] {
  if (!isJsonObject(object)) return [];
  return Object.keys(object).flatMap((written) => (foldName(written) === name ? [object[written]] : []));
}

/** A switch that excuses a field counts only if it is on under every spelling. */
export function isOn(object: unknown, name: string): boolean {
  const values = valuesOf(object, name);
  return values.length > 0 && values.every((value) => value === true);
}

export function when(isAsked: (value: unknown, parent: JsonObject) => boolean): FieldRule {
  return (value, path, parent) => (isAsked(value, parent) ? [path] : []);
}

export const harmless: FieldRule = () => [];
export const ifSet: FieldRule = when((value) => !isEmpty(value));
/** For a struct, which Go writes out in full even where all its fields are empty. */
export const ifFilled: FieldRule = when((value) => !isBlank(value));
/** For numbers where both 0 and -1 mean off. */
export const ifPositive: FieldRule = when((value) =>
  typeof value === 'object' ? !isEmpty(value) : !(Number(value) <= 0),
);
/** For a list whose entries can each be switched off. */
export const ifAnyEnabled: FieldRule = when((value) =>
  Array.isArray(value) ? value.some((entry) => !isOn(entry, 'disabled')) : !isEmpty(value),
);

export function ifNot(...usual: string[]): FieldRule {
  return when((value) => !isEmpty(value) && !usual.includes(value as string));
}

/** Applies `rule` unless the switch beside the field is on. */
export function unless(name: string, rule: FieldRule): FieldRule {
  return (value, path, parent) => (isOn(parent, name) ? [] : rule(value, path, parent));
}

/** Names in `rules` are in lower case; `others` applies to the fields that have no rule. */
export function within(rules: FieldRules, others: FieldRule = harmless): FieldRule {
  const byName = new Map(Object.entries(rules));
  return (value, path) => {
    if (!isJsonObject(value)) return isEmpty(value) ? [] : [path];
    const asked: Path[] = [];
    for (const name of Object.keys(value)) {
      const rule = byName.get(name) ?? byName.get(foldName(name)) ?? others;
      if (rule === harmless || isEmpty(value[name])) continue;
      for (const found of rule(value[name], [...path, name], value)) asked.push(found);
    }
    return asked;
  };
}

/** Applies `rule` to the entries of a list or the values of a map. */
export function each(rule: FieldRule): FieldRule {
  const inMap = within({}, rule);
  return (value, path, parent) =>
    Array.isArray(value)
      ? value.flatMap((entry, at) => rule(entry, [...path, at], parent))
      : inMap(value, path, parent);
}

export function all(...rules: FieldRule[]): FieldRule {
  return (value, path, parent) => rules.flatMap((rule) => rule(value, path, parent));
}

export function fieldsAsked(rule: FieldRule, document: unknown): string[] {
  return isJsonObject(document) ? rule(document, [], {}).map(fieldPath) : [];
}

/** Throws `code`, naming every field that `rule` finds. */
export function rejectUnsupported(rule: FieldRule, document: unknown, code: ErrorCode): void {
  const fields = fieldsAsked(rule, document);
  if (fields.length > 0) throw new ConclaveError(code, fields.join(', '));
}
