// https://spec.openapis.org/oas/v3.1.0#style-values
import { isNestedTooDeep, type JsonObject } from '@conclave/core';
import type { RequestParts, SchemaCheck } from '../model/index.ts';
import { objectAt, resolved } from './document.ts';
import type { Schemas } from './schemas.ts';

type Fields = [name: string, text: string][];

const NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const SEPARATORS: Readonly<Record<string, string>> = { spaceDelimited: ' ', pipeDelimited: '|' };
/** OpenAPI describes these in other ways. */
const IGNORED_HEADERS = ['accept', 'content-type', 'authorization'];

function scalarOf(text: string): unknown {
  if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text);
  return text === 'true' || text === 'false' ? text === 'true' : text;
}

export function jsonFault(text: string, check: SchemaCheck): string | undefined {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return 'is not valid JSON';
  }
  return isNestedTooDeep(value) ? 'is nested too deep' : check(value);
}

/** Makes an object of a form's fields, each in the type that `schema` gives it. */
export function formReader(schemas: Schemas, schema: unknown): (fields: Fields) => JsonObject {
  const readers = new Map(
    Object.entries(schemas.propertiesOf(schema)).map(([name, property]) => {
      const isList = schemas.isOf(property, 'array');
      const isText = schemas.isOf(isList ? resolved(schemas.document, property).items : property, 'string');
      const read = (texts: string[]): unknown => {
        const values = isText ? texts : texts.map(scalarOf);
        return isList || values.length > 1 ? values : values[0];
      };
      return [name, read];
    }),
  );
  return (fields) => {
    const byName = new Map<string, string[]>();
    for (const [name, text] of fields) if (!byName.get(name)?.push(text)) byName.set(name, [text]);
    return Object.fromEntries([...byName].map(([name, texts]) => [name, readers.get(name)?.(texts) ?? texts[0]]));
  };
}

function textsOf({ in: place, name: written, style }: JsonObject, request: RequestParts): readonly string[] {
  const name = String(written);
  if (place === 'query') return request.query.getAll(name);
  if (place !== 'path') return place === 'header' ? request.header(name.toLowerCase()) : request.cookie(name);
  const text = request.path?.get(name) ?? '';
  if (style === 'label') return [text.replace(/^\./, '')];
  return style === 'matrix' ? text.split(`;${name}=`).slice(1) : [text];
}

/** Gives undefined for a parameter that is absent, and otherwise a list with its fault, if it has one. */
function examiner(
  schemas: Schemas,
  parameter: JsonObject,
): (request: RequestParts) => (string | undefined)[] | undefined {
  const { name, schema, in: place, style = place === 'query' || place === 'cookie' ? 'form' : 'simple' } = parameter;
  const explodes = parameter.explode ?? style === 'form';
  const separator = style === 'label' && explodes ? '.' : (SEPARATORS[String(style)] ?? ',');
  const each = (faultsOf: (texts: readonly string[]) => (string | undefined)[]) => (request: RequestParts) => {
    const texts = textsOf(parameter, request);
    if (texts.length === 0) return undefined;
    return parameter.allowEmptyValue && texts.join('') === '' ? [] : faultsOf(texts);
  };

  const [media] = Object.values(objectAt(parameter, 'content'));
  const check = schemas.compile(schema ?? objectAt(media).schema);
  if (!schema) return each((texts) => texts.map((text) => (media ? jsonFault(text, check) : undefined)));
  if (schemas.isOf(schema, 'array')) {
    return each((texts) => {
      const items =
        place === 'query' && explodes
          ? texts
          : texts.flatMap((text) => text.split(separator).map((item) => item.trim()));
      return [check(items) && check(items.map(scalarOf))];
    });
  }
  if (!schemas.isOf(schema, 'object'))
    return each((texts) => texts.map((text) => check(text) && check(scalarOf(text))));

  const objectOf = formReader(schemas, schema);
  if (place !== 'query' || !(explodes || style === 'deepObject')) {
    return each(([text = '']) => {
      const parts = text.split(separator);
      const fields = explodes
        ? parts.map((part) => part.split(/=(.*)/s, 2))
        : parts.flatMap((part, at) => (at % 2 ? [] : [[part, parts[at + 1]]]));
      return [check(objectOf(fields.map(([key = '', value = '']) => [key, value])))];
    });
  }
  const properties = schemas.propertiesOf(schema);
  return ({ query }) => {
    const fields = [...query].flatMap(([key, text]): Fields => {
      if (style !== 'deepObject') return Object.hasOwn(properties, key) ? [[key, text]] : [];
      return key.startsWith(`${name}[`) && key.endsWith(']') ? [[key.slice(String(name).length + 1, -1), text]] : [];
    });
    return fields.length > 0 ? [check(objectOf(fields))] : undefined;
  };
}

export function parameterCheck(schemas: Schemas, parameter: JsonObject): (request: RequestParts) => string | undefined {
  const { name, in: place, required } = parameter;
  if (place === 'header' && IGNORED_HEADERS.includes(String(name).toLowerCase())) return () => undefined;
  const examine = examiner(schemas, parameter);
  return (request) => {
    if (place === 'path' && !request.path?.has(String(name))) return undefined;
    const faults = examine(request);
    const fault = faults ? faults.find(Boolean) : required === true && 'is required';
    return fault ? `parameter "${name}" in ${place}: ${fault.replace('(root): ', '')}` : undefined;
  };
}
