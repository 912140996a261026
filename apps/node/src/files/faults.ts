// What is wrong in a file, with the line and the path of the field.
import { fieldPath, isJsonObject } from '@conclave/core';
import { isOas, type Source } from '@conclave/definitions';
import { nearest } from '../config/nearest.ts';
import type { Found } from './gather.ts';
import { type JsonSchema, jsonSchemaOf } from './schemas.ts';

/** Any two short names are a slip apart. */
const SHORTEST_SUSPECT = 4;

export interface Fault {
  readonly file: string;
  readonly line: number | null;
  /** Such as `proxy.target_list[2]`; empty for the file as a whole. */
  readonly path: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

export function faultAt(source: Source, path: string, message: string, severity: Fault['severity'] = 'error'): Fault {
  return { file: source.file, line: source.lineOf(path), path, severity, message };
}

export function describeFault({ file, line, path, severity, message }: Fault): string {
  return [line === null ? file : `${file}:${line}`, severity, path, message].filter(Boolean).join(': ');
}

const joined = (at: string, path: string): string => [at, path].filter(Boolean).join('.');

/** Takes apart the detail of a refusal, which names its fields. `at` leads to the definition within the file. */
export function faultsIn(source: Source, at: string, code: string, detail: string): Fault[] {
  if (code === 'unsupported_definition') {
    return detail
      .split(', ')
      .map((field) =>
        field.startsWith('the ')
          ? faultAt(source, at, `${field} would not be run`)
          : faultAt(source, joined(at, field), 'is not supported, and the definition is not used without it'),
      );
  }
  return detail.split(/; (?=[\w$-][^;:`]*[\w\]}]: )/).map((part) => {
    const [, path = '', message = part] = /^([\w$-]+(?:[.[].*?)?)(?:: | (?=belongs ))(.*)$/s.exec(part) ?? [];
    return faultAt(source, joined(at, path), message);
  });
}

function straysOf(schema: unknown, value: unknown, path: readonly PropertyKey[]): [path: string, meant: string][] {
  const { properties, items, additionalProperties, anyOf } = (isJsonObject(schema) ? schema : {}) as JsonSchema;
  if (anyOf)
    return straysOf(
      anyOf.find(({ type }) => type === (Array.isArray(value) ? 'array' : 'object')),
      value,
      path,
    );
  if (Array.isArray(value)) return items ? value.flatMap((item, at) => straysOf(items, item, [...path, at])) : [];
  if (!isJsonObject(value) || !(properties ?? additionalProperties)) return [];
  const known = new Map(Object.keys(properties ?? {}).map((name) => [name.toLowerCase(), name]));
  const written = new Set(Object.keys(value).map((name) => name.toLowerCase()));
  const unused = [...known.keys()].filter((name) => !written.has(name));
  return Object.entries(value).flatMap(([name, child]) => {
    const proper = known.get(name.toLowerCase());
    if (proper || !properties)
      return straysOf(proper ? properties?.[proper] : additionalProperties, child, [...path, name]);
    const meant = name.length >= SHORTEST_SUSPECT && nearest(name.toLowerCase(), unused);
    return meant ? [[fieldPath([...path, name]), known.get(meant) as string]] : [];
  });
}

/** Tyk's files are full of fields that mean nothing here, so only those that are a slip away from a known one count. */
export function typosIn({ source, kind, document, at }: Omit<Found, 'id'>): Fault[] {
  if (kind === 'openapi') return [];
  const schema = jsonSchemaOf(kind === 'api' && isOas(document) ? 'oas-api' : kind);
  return straysOf(schema, document, []).map(([path, meant]) =>
    faultAt(source, joined(at, path), `is unknown, and is ignored; did you mean ${meant}?`, 'warning'),
  );
}
