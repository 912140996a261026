// Text files of any size, read as a stream, in whatever encoding a person's tools have saved them.
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, open, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Failure } from '../failure.ts';
import { note } from '../output.ts';

const MAX_LINE = 64 * 1024 * 1024;

const LONGEST_ACCENTED_RUN = 3;

const NOT_TEXT: readonly [start: string, what: string][] = [
  ['504b0304', 'a workbook or a zip file; save it as CSV'],
  ['d0cf11e0', 'an Excel workbook; save it as CSV'],
  ['1f8b', 'compressed; unpack it with gunzip'],
  ['fffe0000', 'UTF-32; save it as UTF-8'],
  ['0000feff', 'UTF-32; save it as UTF-8'],
];

export interface TextFile {
  readonly name: string;
  /** Each call reads from the start of the file. */
  read(): AsyncIterable<string>;
}

export interface Encodings {
  /** The encoding that the user named. A byte-order mark overrides it. */
  readonly encoding?: string | undefined;
  /** The encoding for a file that is not UTF-8. Without a fallback, such a file is rejected. */
  readonly fallback?: string | undefined;
}

export function readStandardInput(): Promise<string> {
  if (process.stdin.isTTY) note('Paste it, then press Enter and Ctrl-D.');
  return text(process.stdin);
}

export async function* linesIn(chunks: AsyncIterable<string>): AsyncIterable<string> {
  let rest = '';
  let endedInReturn = false;
  for await (const chunk of chunks) {
    if (chunk === '') continue;
    const lines = (endedInReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk).split(/\r\n?|\n/);
    endedInReturn = chunk.endsWith('\r');
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    if (rest.length > MAX_LINE) throw new Failure(`a line is longer than ${MAX_LINE} characters`);
    yield* lines;
  }
  if (rest !== '') yield rest;
}

async function* decoded(path: string, encoding: string, fatal = true): AsyncIterable<string> {
  const decoder = new TextDecoder(encoding, { fatal });
  for await (const bytes of createReadStream(path)) yield decoder.decode(bytes, { stream: true });
  yield decoder.decode();
}

async function isValid(path: string, encoding: string): Promise<boolean> {
  try {
    for await (const _ of decoded(path, encoding));
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_ENCODING_INVALID_ENCODED_DATA') return false;
    throw error instanceof RangeError ? new Failure(`--encoding: "${encoding}" is not known; try windows-1250`) : error;
  }
}

/**
 * Returns the first line that is not UTF-8, unless the file looks like Western text, whose accents stand among ASCII
 * letters. Long runs of other bytes suggest another script, and mostly valid UTF-8 suggests a damaged file.
 */
async function doubtfulLineOf(path: string): Promise<number | undefined> {
  let [number, first, balance, isOtherScript] = [0, 0, 0, false];
  for await (const line of linesIn(decoded(path, 'utf-8', false))) {
    number++;
    for (const [run] of line.matchAll(/\P{ASCII}+/gu)) {
      const bad = run.split('\ufffd').length - 1;
      if (bad > 0) first ||= number;
      balance += run.length - 2 * bad;
      isOtherScript ||= bad > 0 && run.length > LONGEST_ACCENTED_RUN;
    }
  }
  return isOtherScript || balance >= 0 ? first : undefined;
}

async function markedEncodingOf(name: string, path: string): Promise<string | undefined> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(4)).finally(() => file.close());
  if (bytesRead === 0) throw new Failure(`${name} is empty`);
  const start = buffer.toString('hex', 0, bytesRead);
  const [, what] = NOT_TEXT.find(([magic]) => start.startsWith(magic)) ?? [];
  if (what) throw new Failure(`${name} is ${what}`);
  // These files begin with an ASCII character, so a zero byte gives UTF-16 away even without its mark.
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00)/.test(start)) return 'utf-16be';
  return start.startsWith('efbbbf') ? 'utf-8' : undefined;
}

async function openText(name: string, path: string, { encoding, fallback }: Encodings): Promise<TextFile> {
  const stated = (await markedEncodingOf(name, path)) ?? encoding;
  const chosen = stated ?? 'utf-8';
  if (await isValid(path, chosen)) return { name, read: () => decoded(path, chosen) };
  if (stated || !fallback) throw new Failure(`${name} is not valid ${chosen.toUpperCase()}; save it as UTF-8`);
  const line = await doubtfulLineOf(path);
  if (line) throw new Failure(`${name}, line ${line}: not UTF-8, and hardly ${fallback}; mend it, or give --encoding`);
  note(`${name} is not UTF-8, so it is read as ${fallback}. If names look wrong, give --encoding.`);
  return { name, read: () => decoded(path, fallback) };
}

/** Standard input (`-`) and pipes are copied aside first, since a file is checked whole before any of it is used. */
export async function withTextFile(
  name: string,
  encodings: Encodings,
  use: (file: TextFile) => Promise<void>,
): Promise<void> {
  const found =
    name === '-'
      ? undefined
      : await stat(name).catch((error: NodeJS.ErrnoException) => {
          throw new Failure(`${name}: ${error.code === 'ENOENT' ? 'it does not exist' : error.message}`);
        });
  if (found?.isDirectory()) throw new Failure(`${name} is a folder`);
  if (found?.isFile()) return use(await openText(name, name, encodings));
  const folder = await mkdtemp(join(tmpdir(), 'conclave-'));
  try {
    const copy = join(folder, 'input');
    await pipeline(found ? createReadStream(name) : process.stdin, createWriteStream(copy));
    await use(await openText(found ? name : 'the input', copy, encodings));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
