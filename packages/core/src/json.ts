export type JsonObject = { [name: string]: unknown };

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The deepest nesting of any config, definition or admin request. */
export const MAX_JSON_DEPTH = 128;

/** The default bound on values in a request body that a rule inspects. */
export const MAX_JSON_VALUES = 1_000_000;

export function isNestedTooDeep(value: unknown, allowed: number = MAX_JSON_DEPTH): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return allowed === 0 || Object.values(value).some((child) => isNestedTooDeep(child, allowed - 1));
}

/** The same text for equal values, whatever the order of their fields. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map((item) => canonicalJson(item) ?? 'null').join()}]`;
  if (!isJsonObject(value) || typeof value.toJSON === 'function') return JSON.stringify(value);
  let fields = '';
  for (const name of Object.keys(value).sort()) {
    const text = canonicalJson(value[name]);
    if (text !== undefined) fields += `${fields && ','}${JSON.stringify(name)}:${text}`;
  }
  return `{${fields}}`;
}

/** For the audit log, which names what changed and not the values. */
export function changedFields(before: object, after: object): string[] {
  const textOf = (value: object, name: string): string => canonicalJson(Reflect.get(value, name) ?? null);
  return Object.keys({ ...before, ...after }).filter((name) => textOf(before, name) !== textOf(after, name));
}

/** The object at the path of `names`, or an empty object if the path leads to anything else. */
export function objectAt(value: unknown, ...names: string[]): JsonObject {
  const found = names.reduce(
    (parent, name) => (isJsonObject(parent) && Object.hasOwn(parent, name) ? parent[name] : undefined),
    value,
  );
  return isJsonObject(found) ? found : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A copy with `value` at the path of `names`. */
export function withValue(object: JsonObject, [name, ...rest]: readonly string[], value: unknown): JsonObject {
  const key = name as string;
  return { ...object, [key]: rest.length === 0 ? value : withValue(objectAt(object, key), rest, value) };
}
