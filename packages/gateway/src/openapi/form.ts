// https://spec.openapis.org/oas/v3.1.0#encoding-object
import type { JsonObject, Steps } from '@conclave/core';
import { objectAt } from '@conclave/core';
import { addTo, type Field, FieldError, MAX_PAIRS, pairsIn, stepsOf } from './fields.ts';
import { splitField, styleOf } from './parameters.ts';
import type { Shape } from './shapes.ts';

/** Brackets are part of a name that the schema has with them, or whose start it describes as a plain value. */
function stepsFor(name: string, shape: Shape, encoding: JsonObject): string[] {
  if (shape.describes(name)) return [name];
  const steps = stepsOf(name);
  const first = steps[0] as string;
  const inner = shape.property(first);
  if (steps.length > 1)
    return inner.allows('object') || inner.allows('array') || objectAt(encoding, first).style === 'deepObject'
      ? steps
      : [name];
  const holder = Object.keys(encoding).find((each) => {
    const { style, explode } = objectAt(encoding, each);
    return (style === 'form' ? explode !== false : !style && explode) && shape.property(each).describes(name);
  });
  return holder === undefined ? steps : [holder, name];
}

/** Reads a body of `application/x-www-form-urlencoded`. */
export function* formIn(body: string, shape: Shape, encoding: JsonObject): Steps<Field> {
  const members = new Map<string, Field>();
  const form = { texts: [], members };
  for (const [name, text] of yield* pairsIn(body)) {
    addTo(form, stepsFor(name, shape, encoding), text);
    yield;
  }
  for (const name of Object.keys(encoding)) {
    const { explodes, separator } = styleOf(objectAt(encoding, name));
    const field = members.get(name);
    if (!field || field.members || explodes) continue;
    if (field.texts.join(separator).split(separator, MAX_PAIRS + 1).length > MAX_PAIRS)
      throw new FieldError(`has a field of more than ${MAX_PAIRS} items`);
    members.set(name, splitField(field.texts, shape.property(name), separator));
  }
  return form;
}
