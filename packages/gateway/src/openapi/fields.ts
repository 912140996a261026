// The pairs of a query or a form, as the values that a schema describes. `a[b][0]=c` is read as PHP and Rails read it.
import { unescape as percentDecode } from 'node:querystring';
import { atOnce, parseJson, type Steps } from '@conclave/core';
import type { SchemaSteps } from '../json-schema/compiler.ts';
import type { Shape } from './shapes.ts';

export const MAX_PAIRS = 10_000;
export const MAX_BRACKETS = 32;
const MAX_NAME_LENGTH = 4096;
/** For JSON within a parameter or a field. */
const JSON_BOUNDS = { maxDepth: 64, maxValues: 10_000 };
const MAX_JSON_LENGTH = 1024 * 1024;

const NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;
/** The spellings that Go's `strconv.ParseBool` accepts. Python's clients send `True`. */
const BOOLEANS = new Map([
  ...['1', 't', 'T', 'true', 'True', 'TRUE'].map((text) => [text, true] as const),
  ...['0', 'f', 'F', 'false', 'False', 'FALSE'].map((text) => [text, false] as const),
]);
const NESTED = /^([^[\]]+)((?:\[[^[\]]*\])+)$/;

export type Pair = readonly [name: string, text: string];

/** All that was sent under one name. */
export interface Field {
  texts: string[];
  /** By the name in the next brackets. */
  members?: Map<string, Field>;
}

/** The request is beyond a bound. */
export class FieldError extends Error {}

export function* pairsIn(text: string): Steps<Pair[]> {
  const written = text.split('&', MAX_PAIRS + 1);
  if (written.length > MAX_PAIRS) throw new FieldError(`has more than ${MAX_PAIRS} fields`);
  const decode = (part: string): string => percentDecode(part.replaceAll('+', ' '));
  const pairs: Pair[] = [];
  for (const pair of written.filter(Boolean)) {
    const at = pair.indexOf('=');
    pairs.push(at < 0 ? [decode(pair), ''] : [decode(pair.slice(0, at)), decode(pair.slice(at + 1))]);
    yield;
  }
  return pairs;
}

/** `a[b][]` as `a`, `b` and an empty step. */
export function stepsOf(name: string): string[] {
  const [, first, rest] = (name.length <= MAX_NAME_LENGTH && NESTED.exec(name)) || [];
  return first && rest ? [first, ...rest.slice(1, -1).split('][')] : [name];
}

export function addTo(root: Field, steps: readonly string[], text: string): void {
  if (steps.length > MAX_BRACKETS + 1) throw new FieldError(`is nested deeper than ${MAX_BRACKETS} levels`);
  let field = root;
  for (const [at, step] of steps.entries()) {
    field.members ??= new Map();
    const { members } = field;
    // `a[][x]=1&a[][y]=2` is one item, and a second `x` begins the next.
    const last = String(members.size - 1);
    const next = steps[at + 1];
    const goesOn = next !== undefined && members.has(last) && !members.get(last)?.members?.get(next)?.texts.length;
    const name = step || (goesOn ? last : String(members.size));
    field = members.get(name) ?? { texts: [] };
    members.set(name, field);
  }
  field.texts.push(text);
}

/** Undefined if it is not JSON, or beyond a bound. */
export function jsonIn(text: string): unknown {
  try {
    return text.length > MAX_JSON_LENGTH ? undefined : atOnce(parseJson(text, JSON_BOUNDS));
  } catch {
    return undefined;
  }
}

/** One way to read fields. Where a text could be a string or something else, `prefersText` decides. */
class Reader {
  hadChoice = false;
  readonly #prefersText: boolean;

  constructor(prefersText: boolean) {
    this.#prefersText = prefersText;
  }

  *valueOf({ texts, members }: Field, shape: Shape): Steps<unknown> {
    if (!members) return this.#ofTexts(texts, shape);
    const isList = shape.allows('array') && [...members.keys()].every((name) => /^\d+$/.test(name));
    const entries: [string, unknown][] = [];
    for (const [name, member] of members) {
      entries.push([name, yield* this.valueOf(member, isList ? shape.items : shape.property(name))]);
      yield;
    }
    const object = Object.fromEntries(entries);
    if (isList) return [...texts.map((text) => this.#scalarOf(text, shape.items)), ...Object.values(object)];
    // Upstreams differ in which of `a=1&a[b]=2` they take, so neither may pass for the whole.
    return texts.length > 0 ? [...texts, object] : object;
  }

  #ofTexts(texts: readonly string[], shape: Shape): unknown {
    const list = (): unknown[] =>
      texts.map((text) => this.#scalarOf(text, shape.allows('array') ? shape.items : shape));
    const [text] = texts;
    if (text === undefined || texts.length > 1) return list();
    const scalar = this.#scalarOf(text, shape);
    if (!shape.allows('array') || Array.isArray(scalar)) return scalar;
    return (scalar !== text || shape.takes(text)) && this.#choose() ? scalar : list();
  }

  #scalarOf(text: string, shape: Shape): unknown {
    const typed = this.#typed(text, shape);
    return typed === undefined || ((shape.isUntyped || shape.takes(text)) && this.#choose()) ? text : typed;
  }

  #typed(text: string, shape: Shape): unknown {
    const { isUntyped } = shape;
    if ((isUntyped || shape.allows('number')) && NUMBER.test(text) && Number.isFinite(+text)) return +text;
    if (BOOLEANS.has(text) && (isUntyped || shape.allows('boolean'))) return BOOLEANS.get(text);
    // In a form, JSON is what OpenAPI expects of an object by default.
    const isJson = text[0] === '{' ? shape.allows('object') : text[0] === '[' && shape.items.allows('object');
    return isJson ? jsonIn(text) : undefined;
  }

  #choose(): boolean {
    this.hadChoice = true;
    return this.#prefersText;
  }
}

/** Undefined if some reading of the field fits. */
export function* fieldError(field: Field, shape: Shape, check: SchemaSteps): Steps<string | undefined> {
  const first = new Reader(true);
  const problem = yield* check(yield* first.valueOf(field, shape));
  return problem && first.hadChoice ? yield* check(yield* new Reader(false).valueOf(field, shape)) : problem;
}
