// The one place where a file that a person wrote becomes a value.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { ConclaveError, isNestedTooDeep, MAX_JSON_DEPTH, messageOf, yaml } from '@conclave/core';
import { getNodeValue, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { lineOfField } from './lines.ts';

export interface Reading {
  readFile(file: string): Buffer | Promise<Buffer>;
  stat(file: string): fs.Stats | Promise<fs.Stats>;
}

// Over thousands of small files, those of `node:fs/promises` take twice as long.
const AWAITED: Reading = { readFile: promisify(fs.readFile), stat: promisify(fs.stat) };
/** Quicker by far, but a disk that hangs takes the process with it. */
export const BLOCKING: Reading = { readFile: fs.readFileSync, stat: fs.statSync };

const MAX_FILE_BYTES = 64 * 1024 * 1024;

const SYSTEM_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission denied',
  ENOTDIR: 'it is not a folder',
};

/** A file's value, with a way back to its text. */
export interface Source {
  readonly file: string;
  readonly value: unknown;
  /** The line of the field at a path such as `proxy.target_list[2]`, or of the nearest one around it. */
  lineOf(path: string): number;
}

export async function readDocument(file: string, reading: Reading = AWAITED): Promise<unknown> {
  return (await readSource(file, reading)).value;
}

/** Reads JSON, with comments and trailing commas, or YAML. Throws `unreadable_file`, which never quotes the file. */
export async function readSource(file: string, { readFile, stat }: Reading = AWAITED): Promise<Source> {
  try {
    const found = await stat(file);
    if (found.isDirectory()) throw new Error('it is a folder');
    if (found.size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES} bytes`);
    const text = decode(await readFile(file));
    if (text.trim() === '') throw new Error('it is empty');
    const isYaml = /\.ya?ml$/i.test(file) || !(/\.json$/i.test(file) || /^\s*[{[/]/.test(text));
    const value = isYaml ? parseYaml(text) : parseJson(text);
    if (isNestedTooDeep(value)) throw new RangeError();
    return { file, value, lineOf: (path) => lineOfField(text, isYaml, path) };
  } catch (error) {
    throw unreadable(file, error instanceof RangeError ? `it is nested deeper than ${MAX_JSON_DEPTH} levels` : error);
  }
}

export function unreadable(path: string, cause: unknown): ConclaveError {
  const reason = SYSTEM_FAULTS[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new ConclaveError('unreadable_file', `${path}: ${reason}`);
}

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8' && isUtf8(bytes)) return bytes.toString().replace(/^\ufeff/, '');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    throw faultAt(text, text.indexOf('\ufffd'), `not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
}

/** JSON and YAML begin with an ASCII character, so a zero byte gives UTF-16 away even without its mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const errors: ParseError[] = [];
    const tree = parseTree(text, errors, { allowTrailingComma: true });
    if (tree && !errors[0]) return plain(getNodeValue(tree));
    const cause = errors[0] ? printParseErrorCode(errors[0].error) : 'ValueExpected';
    throw faultAt(text, errors[0]?.offset ?? 0, `not valid JSON (${cause.replace(/\B(?=[A-Z])/g, ' ').toLowerCase()})`);
  }
}

function parseYaml(text: string): unknown {
  const document = yaml().parseDocument(text.replace(/\r(?!\n)/g, '\n'), {
    prettyErrors: false,
    merge: true,
    logLevel: 'silent',
  });
  const [error] = document.errors;
  if (error) throw faultAt(text, error.pos[0], `not valid YAML (${error.code.replaceAll('_', ' ').toLowerCase()})`);
  const value: unknown = document.toJS();
  if (isNestedTooDeep(value)) throw new RangeError();
  return plain(value);
}

/** What the store would give back: ordinary objects, with nothing shared. */
function plain(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value));
}

function faultAt(text: string, offset: number, cause: string): Error {
  const lines = text.slice(0, Math.max(0, offset)).split(/\r\n?|\n/);
  return new Error(`line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}: ${cause}`);
}
