import { readFileSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';

const MAX_BYTES = 1024 * 1024;

export interface SecretFile {
  /** The real path, with symbolic links resolved. */
  readonly path: string;
  readonly value: string;
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function read(basePath: string, name: string): SecretFile {
  if (basePath === '') throw new Error('needs the setting kv.file.base_path');
  const outside = new Error('must be a relative path that stays within kv.file.base_path');
  if (isAbsolute(name) || !isInside(basePath, resolve(basePath, name))) throw outside;
  const path = realpathSync(resolve(basePath, name));
  if (!isInside(realpathSync(basePath), path)) throw outside;
  // Reading a pipe would never return.
  const found = statSync(path);
  if (!found.isFile() || found.size > MAX_BYTES) throw new Error(`must be a file of at most ${MAX_BYTES} bytes`);
  const value = readFileSync(path, 'utf8').replace(/^\ufeff|(?<![\r\n])[\r\n]+$/g, '');
  if (value === '') throw new Error('is an empty file');
  return { path, value };
}

/** What `file://NAME` stands for: the file's text without its final line ends. Undefined if there is no such file. */
export function readSecretFile(basePath: string, name: string): SecretFile | undefined {
  try {
    return read(basePath, name);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return undefined;
    throw new Error(`file://${name.slice(0, 200)} ${code ? `cannot be read (${code})` : message}`);
  }
}
