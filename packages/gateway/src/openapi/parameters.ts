// https://spec.openapis.org/oas/v3.1.0#style-values
import type { JsonObject, Steps } from '@conclave/core';
import { objectAt } from '@conclave/core';
import type { SchemaSteps } from '../json-schema/compiler.ts';
import { addTo, type Field, fieldError, jsonIn, type Pair, stepsOf } from './fields.ts';
import type { RequestParts } from './operation.ts';
import type { Shape } from './shapes.ts';

export type ParameterCheck = (request: RequestParts, query: readonly Pair[]) => Steps<string | undefined>;

/** `tabDelimited` stands for the `tsv` of Swagger 2. */
const SEPARATORS = new Map<unknown, string>([
  ['spaceDelimited', ' '],
  ['pipeDelimited', '|'],
  ['tabDelimited', '\t'],
]);
/** OpenAPI describes these in other ways. */
const IGNORED_HEADERS = ['accept', 'content-type', 'authorization'];

export function isIgnored({ in: place, name }: JsonObject): boolean {
  return place === 'header' && IGNORED_HEADERS.includes(String(name).toLowerCase());
}

export function schemaOf(parameter: JsonObject): unknown {
  return parameter.schema ?? objectAt(Object.values(objectAt(parameter, 'content'))[0]).schema;
}

/** How a parameter, or the `encoding` of a form's field, writes a list or an object. */
export function styleOf(described: JsonObject): { style: unknown; explodes: boolean; separator: string } {
  const { in: place, style = place === 'path' || place === 'header' ? 'simple' : 'form' } = described;
  const explodes = Boolean(described.explode ?? (style === 'form' || style === 'deepObject'));
  const named = SEPARATORS.get(described['x-style'] ?? style);
  return { style, explodes, separator: style === 'label' && explodes ? '.' : (named ?? ',') };
}

/** Takes apart the texts of a list, or of an object, whose members are joined by `separator`. */
export function splitField(texts: readonly string[], shape: Shape, separator: string, hasEquals = false): Field {
  const parts = texts.flatMap((text) => text.split(separator));
  if (shape.allows('array')) return { texts: parts.map((part) => part.trim()) };
  if (!shape.allows('object') || (parts.length === 1 && !(hasEquals && parts[0]?.includes('='))))
    return { texts: [...texts] };
  const field: Field = { texts: [] };
  for (let at = 0; at < parts.length; at += hasEquals ? 1 : 2) {
    const [name = '', text = ''] = hasEquals ? (parts[at] as string).split(/=(.*)/s, 2) : parts.slice(at, at + 2);
    addTo(field, [name], text);
  }
  return field;
}

function textsOf(parameter: JsonObject, request: RequestParts, query: readonly Pair[]): readonly string[] {
  const { in: place, style } = parameter;
  const name = String(parameter.name);
  if (place === 'query') return query.filter(([key]) => key === name).map(([, text]) => text);
  if (place !== 'path') return place === 'header' ? request.header(name.toLowerCase()) : request.cookie(name);
  const text = request.path?.get(name) ?? '';
  if (style === 'label') return [text.replace(/^\./, '')];
  return style === 'matrix' ? text.split(`;${name}=`).slice(1) : [text];
}

/** The members of an object parameter, which the query holds under other names, such as `filter[size]`. */
function membersIn(query: readonly Pair[], name: string, shape: Shape, isFlat: boolean): Field {
  const field: Field = { texts: [] };
  for (const [key, text] of query) {
    if (key.startsWith(`${name}[`)) {
      const steps = stepsOf(`_${key.slice(name.length)}`).slice(1);
      if (steps.length > 0) addTo(field, steps, text);
    } else if (isFlat && shape.describes(key)) addTo(field, [key], text);
  }
  return field;
}

/** The values that a request gives for a parameter, each of which must fit. */
function fieldReader(
  parameter: JsonObject,
  shape: Shape,
): (texts: readonly string[], query: readonly Pair[]) => Field[] {
  const { style, explodes, separator } = styleOf(parameter);
  const name = String(parameter.name);
  const inQuery = parameter.in === 'query';
  const isRepeated = inQuery && (explodes || style === 'deepObject');
  const isFlat = isRepeated && style !== 'deepObject' && shape.allows('object');
  const hasMembers = inQuery && (style === 'deepObject' || shape.allows('object'));
  return (texts, query) => {
    const isOwn = !(isFlat && shape.describes(name));
    const groups = !isOwn || texts.length === 0 ? [] : shape.allows('array') ? [texts] : texts.map((text) => [text]);
    const fields = groups.map((group) =>
      isRepeated ? { texts: [...group] } : splitField(group, shape, separator, explodes),
    );
    const nested = hasMembers ? membersIn(query, name, shape, isFlat) : undefined;
    return nested?.members ? [...fields, nested] : fields;
  };
}

export function parameterCheck(parameter: JsonObject, shape: Shape, check: SchemaSteps): ParameterCheck {
  const { name, in: place, required, schema, allowEmptyValue } = parameter;
  const isJson = Object.keys(objectAt(parameter, 'content')).some((type) => /json/i.test(type));
  const fieldsOf = fieldReader(parameter, shape);

  function* errorOf(field: Field): Steps<string | undefined> {
    if (allowEmptyValue && !field.members && field.texts.join('') === '') return undefined;
    if (schema || !isJson) return yield* fieldError(field, shape, check);
    const value = jsonIn(field.texts[0] as string);
    return value === undefined ? 'is not valid JSON' : yield* check(value);
  }

  return function* (request, query) {
    if (place === 'path' && !request.path?.has(String(name))) return undefined;
    const texts = textsOf(parameter, request, query);
    const fields = schema ? fieldsOf(texts, query) : texts.map((text) => ({ texts: [text] }));
    let problem = fields.length === 0 && required === true ? 'is required' : undefined;
    for (const field of fields) {
      problem ??= yield* errorOf(field);
      yield;
    }
    return problem && `parameter "${name}" in ${place}: ${problem.replace('(root): ', '')}`;
  };
}
