import type { JsonObject } from '@conclave/core';
import { listOf, objectAt } from '@conclave/core';
import { resolved } from './document.ts';

/** Schemas that refer to one another can describe a value of any size. */
const MAX_VALUES = 10_000;
const MAX_DEPTH = 32;
const PLACEHOLDERS: Readonly<JsonObject> = { string: 'string', integer: 0, number: 0, boolean: true };

/** A value that fits a schema, from its own examples where it has some. A schema within itself gives nothing. */
export function exampleOf(document: JsonObject, root: unknown): unknown {
  let values = 0;

  function make(written: unknown, within: readonly JsonObject[]): unknown {
    const schema = resolved(document, written);
    if (within.includes(schema) || within.length > MAX_DEPTH || ++values > MAX_VALUES) return undefined;
    const inner = (child: unknown): unknown => make(child, [...within, schema]);
    const given = schema.example ?? listOf(schema.examples)[0] ?? schema.const ?? listOf(schema.enum)[0];
    if (given !== undefined) return given;
    const [choice] = listOf(schema.oneOf ?? schema.anyOf);
    if (choice) return inner(choice);
    const type = [schema.type].flat().find((name) => name !== 'null');
    if (type === 'array') return [inner(schema.items)].filter((item) => item !== undefined);
    const parts = listOf(schema.allOf).map(inner);
    if (type !== 'object' && !schema.properties && !parts.some((part) => objectAt(part) === part)) {
      return parts[0] ?? (Object.hasOwn(PLACEHOLDERS, String(type)) ? PLACEHOLDERS[String(type)] : null);
    }
    const own = Object.entries(objectAt(schema, 'properties')).map(([name, property]) => [name, inner(property)]);
    return Object.fromEntries([...parts.flatMap((part) => Object.entries(objectAt(part))), ...own]);
  }

  return make(root, []) ?? null;
}
