// Reads configs and definitions from JSON and YAML files.
import fs from 'node:fs';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { ConclaveError, MAX_JSON_DEPTH, messageOf } from '@conclave/core';
import type { Source } from '../model/source.ts';
import { warningsUnder } from '../model/warning.ts';
import { lineFinder } from './lines.ts';
import { decodeText, looksOwn, type Parsed, parseJsonText, parseYamlText } from './text.ts';

export interface FileReader {
  readFile(file: string): Buffer | Promise<Buffer>;
  stat(file: string): fs.Stats | Promise<fs.Stats>;
}

// Over thousands of small files, the functions of `node:fs/promises` take twice as long.
export const AWAITED: FileReader = { readFile: promisify(fs.readFile), stat: promisify(fs.stat) };
/** Much faster, but a hung disk blocks the process. */
export const BLOCKING: FileReader = { readFile: fs.readFileSync, stat: fs.statSync };

const MAX_FILE_BYTES = 64 * 1024 * 1024;
const BOUNDS = { maxDepth: MAX_JSON_DEPTH, maxValues: MAX_FILE_BYTES / 8 };
/** Longer texts are parsed without blocking, since the node must keep renewing its lease. */
const MAX_BLOCKING_LENGTH = 64 * 1024;

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission denied',
  ENOTDIR: 'it is not a folder',
};

/** JSON has no other way than a list to hold several documents of our format. */
function listedIn(source: Source): Source[] {
  const { file, value: list, warnings, lineOf } = source;
  const isList =
    Array.isArray(list) && list.some(looksOwn) && list.every((each) => looksOwn(each) || 'kind' in Object(each));
  if (!isList) return [source];
  return list.map((value, at) => ({
    file,
    value,
    warnings: warningsUnder(warnings, `[${at}]`),
    lineOf: (path) => lineOf(path ? `[${at}].${path}` : `[${at}]`),
  }));
}

/** Throws unless the file holds exactly one document. */
export async function readSource(file: string, reader?: FileReader, isExact?: boolean): Promise<Source> {
  const sources = await readSources(file, reader, isExact);
  if (sources.length > 1) throw unreadable(file, `it holds ${sources.length} documents, where one is expected`);
  return sources[0] as Source;
}

/**
 * Reads JSON, with comments and trailing commas, or each document of a YAML file. Throws `unreadable_file`, which never
 * quotes the file. Without `reader`, the caller is a command or a node that has not started, and may block.
 */
export async function readSources(file: string, reader?: FileReader, isExact?: boolean): Promise<Source[]> {
  const { readFile, stat } = reader ?? AWAITED;
  try {
    const found = await stat(file);
    if (found.isDirectory()) throw new Error('it is a folder');
    if (found.size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES} bytes`);
    const text = decodeText(await readFile(file));
    const isYaml = /\.ya?ml$/i.test(file) || !(/\.json$/i.test(file) || /^\s*[{[/]/.test(text));
    const options = {
      bounds: BOUNDS,
      isExact,
      mayBlock: !reader || (reader === BLOCKING && text.length <= MAX_BLOCKING_LENGTH),
      mayTrail: /\.conf$/i.test(basename(file)),
    };
    const parse = async (): Promise<Parsed[]> =>
      isYaml ? parseYamlText(text, options) : [await parseJsonText(text, options)];
    const documents = text.trim() === '' ? [] : await parse();
    if (documents.length === 0) throw new Error('it is empty');
    const lineOf = lineFinder(text, isYaml);
    return documents.flatMap(({ value, warnings, index }) =>
      listedIn({ file, value, warnings, lineOf: (at) => lineOf(index, at) }),
    );
  } catch (error) {
    throw unreadable(file, error);
  }
}

export function unreadable(path: string, cause: unknown): ConclaveError {
  const reason = SYSTEM_ERRORS[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new ConclaveError('unreadable_file', `${path}: ${reason}`);
}
