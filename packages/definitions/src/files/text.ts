// Decodes and parses JSON and YAML, in the encodings that editors write.
import { isUtf8 } from 'node:buffer';
import {
  atOnce,
  fieldPath,
  inSlices,
  isJsonObject,
  isNestedTooDeep,
  JsonBoundError,
  type JsonBounds,
  MAX_JSON_DEPTH,
  parseJson,
  type Steps,
} from '@conclave/core';
import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { MAX_WARNINGS, type Warning } from '../model/warning.ts';
import { parseYaml } from './yaml.ts';

/** One document of a text. */
export interface Parsed {
  readonly value: unknown;
  /** Warnings about the text, such as duplicate names, which the value no longer shows. */
  readonly warnings: readonly Warning[];
  /** The document's index in a YAML text. */
  readonly index: number;
}

export interface TextOptions {
  readonly bounds: JsonBounds;
  /** Parsing may block the event loop. */
  readonly mayBlock: boolean;
  /** Text after the JSON value is ignored, as a `tyk.conf` needs. */
  readonly mayTrail?: boolean;
  /** What YAML would change in silence is an error, as it always is in a document of our format. */
  readonly isExact?: boolean | undefined;
}

/** The lenient parser cannot be paused. */
const MAX_LENIENT_LENGTH = 1024 * 1024;

export function decodeText(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8' && isUtf8(bytes)) return bytes.toString().replace(/^\ufeff/, '');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    throw errorAt(text, text.indexOf('\ufffd'), `not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
}

/** JSON and YAML begin with an ASCII character, so a zero byte gives UTF-16 away even without its mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** A listener for `parseJson` that adds to `warnings`. */
export function noteDuplicates(warnings: Warning[]): (path: readonly PropertyKey[]) => void {
  return (path) => {
    if (warnings.length < MAX_WARNINGS)
      warnings.push({ path: fieldPath(path), message: 'is given twice, and only the last counts' });
  };
}

/** JSON, with comments and trailing commas. */
export async function parseJsonText(text: string, { bounds, mayBlock, mayTrail }: TextOptions): Promise<Parsed> {
  const warnings: Warning[] = [];
  try {
    const steps = parseJson(text, { ...bounds, onDuplicate: noteDuplicates(warnings) });
    return { value: mayBlock ? atOnce(steps) : await inSlices(steps), warnings, index: 0 };
  } catch (error) {
    // The bounds check counts brackets in comments too, so its error stands only for a text without comments.
    if (error instanceof JsonBoundError && !/\/[/*]/.test(text.replace(/:\/\//g, ''))) throw error;
    if (!mayBlock && text.length > MAX_LENIENT_LENGTH)
      throw new Error(
        `not valid JSON; a running node reads comments only in files of up to ${MAX_LENIENT_LENGTH} bytes`,
      );
    return parseLeniently(text, mayTrail);
  }
}

function parseLeniently(text: string, mayTrail = false): Parsed {
  const tooDeep = new Error(`it is nested deeper than ${MAX_JSON_DEPTH} levels`);
  const errors: ParseError[] = [];
  try {
    const tree = parseTree(text, errors, { allowTrailingComma: true });
    const [first] = errors;
    const isClosed = tree?.type === 'object' && text[tree.offset + tree.length - 1] === '}';
    const trails = mayTrail && isClosed && first !== undefined && first.offset >= tree.offset + tree.length;
    if (!tree || (first && !trails)) {
      const cause = first ? printParseErrorCode(first.error) : 'ValueExpected';
      throw errorAt(text, first?.offset ?? 0, `not valid JSON (${cause.replace(/\B(?=[A-Z])/g, ' ').toLowerCase()})`);
    }
    const value: unknown = JSON.parse(JSON.stringify(getNodeValue(tree)));
    if (isNestedTooDeep(value)) throw tooDeep;
    const warnings: Warning[] = [];
    findDuplicates(tree, [], noteDuplicates(warnings));
    if (trails) {
      const { message } = errorAt(text, first.offset, 'what follows the closing brace is ignored, as in Tyk');
      warnings.push({ path: '', message });
    }
    return { value, warnings, index: 0 };
  } catch (error) {
    throw error instanceof RangeError ? tooDeep : error;
  }
}

function findDuplicates(node: Node, path: readonly PropertyKey[], note: (path: readonly PropertyKey[]) => void): void {
  const names = new Set<PropertyKey>();
  for (const [at, child] of (node.children ?? []).entries()) {
    const [name, value] = node.type === 'array' ? [at, child] : [child.children?.[0]?.value, child.children?.[1]];
    if (names.has(name)) note([...path, name]);
    names.add(name);
    if (value?.children) findDuplicates(value, [...path, name], note);
  }
}

/** Whether it is meant in our format. Tyk's documents may hold any other field too, and so a `kind`. */
export function looksOwn(value: unknown): boolean {
  if (!isJsonObject(value) || ['proxy', 'access_rights', 'x-tyk-api-gateway'].some((name) => name in value))
    return false;
  return value.kind === 'api' || value.kind === 'plan' || value.kind === 'tenant' || 'upstream' in value;
}

/** Leaves out empty documents. */
export async function parseYamlText(text: string, { bounds, mayBlock, isExact }: TextOptions): Promise<Parsed[]> {
  const result = await parseYaml(text, mayBlock);
  if ('problem' in result) {
    const cause = `not valid YAML (${result.problem})`;
    throw result.offset === undefined ? new Error(cause) : errorAt(text, result.offset, cause);
  }
  const { documents } = result;
  function* parseAll(): Steps<Parsed[]> {
    const parsed: Parsed[] = [];
    for (const [index, { json, surprise }] of documents.entries()) {
      const value = yield* parseJson(json, bounds);
      if (surprise && (isExact || [value].flat().some(looksOwn)))
        throw errorAt(text, surprise.offset, surprise.message);
      if (value !== null) parsed.push({ value, warnings: [], index });
      yield;
    }
    return parsed;
  }
  return inSlices(parseAll());
}

function errorAt(text: string, offset: number, cause: string): Error {
  const lines = text.slice(0, Math.max(0, offset)).split(/\r\n?|\n/);
  return new Error(`line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}: ${cause}`);
}
