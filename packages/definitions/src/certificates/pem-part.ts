import { readFileSync, statSync } from 'node:fs';
import { MAX_PEM_BYTES, pemIn, pemInBytes } from '@conclave/core';

export interface PemPart {
  /** Safe to log. */
  readonly name: string;
  /** A cheap value that changes whenever the result of `read` would. */
  version(): string;
  read(): string;
}

/** A supposed path may be a private key that has lost its PEM lines, and must then not be logged. */
const COULD_BE_A_KEY = /[A-Za-z0-9+/]{60}|-----/;

/** `written` is PEM text in any form that `pemIn` reads, or else a file's path. */
export function partOf(written: string, locate: (path: string) => string): PemPart {
  const pem = pemIn(written);
  if (pem) return { name: 'given as PEM text', version: () => '', read: () => pem };
  const file = locate(written);
  const name = COULD_BE_A_KEY.test(written) ? 'that is neither PEM text nor a path' : file;
  return { name, version: () => versionOf(file), read: () => textOf(file) };
}

function versionOf(file: string): string {
  try {
    const { ino, size, ctimeMs } = statSync(file);
    return `${ino} ${size} ${ctimeMs}`;
  } catch {
    return '';
  }
}

function textOf(file: string): string {
  const stats = statSync(file);
  if (!stats.isFile() || stats.size > MAX_PEM_BYTES) throw new Error(`it is no file of at most ${MAX_PEM_BYTES} bytes`);
  return pemInBytes(readFileSync(file));
}
