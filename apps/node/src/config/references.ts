import { ConclaveError, fieldPath, hasCode, isJsonObject, type JsonObject, messageOf } from '@conclave/core';
import { readSecretFile } from './secret-files.ts';

const REFERENCE = /^(env|secrets|file|vault|consul):\/\/(.*)$/is;
const BASE_PATH = ['kv', 'file', 'base_path'];
const MAX_HOPS = 4;
/** A long run of letters and digits is more likely a secret that was pasted after `env://` than a name. */
const LIKE_A_SECRET = /(?=[a-z]*\d)[a-z\d]{16}/i;

export interface Resolved {
  readonly settings: unknown;
  /** The files from which `secret` and `peppers` were read. */
  readonly ownFiles: ReadonlySet<string>;
}

/** Whether a setting names a store of secrets that Tyk reads and Conclave does not. */
export function isUnsupportedReference(value: unknown): boolean {
  return typeof value === 'string' && /^\s*(vault|consul):\/\//i.test(value);
}

/** Replaces each reference by its value, or throws: taken literally, a reference would be a guessable secret. */
export function resolveReferences(
  settings: JsonObject,
  env: NodeJS.ProcessEnv,
  locate: (path: string) => string,
): Resolved {
  const secrets = isJsonObject(settings.secrets) ? settings.secrets : {};
  const ownFiles = new Set<string>();

  function fromFile(name: string, path: readonly PropertyKey[]): string | undefined {
    if (path === BASE_PATH) throw new Error('cannot itself be read from a file');
    const written = BASE_PATH.reduce<unknown>((group, step) => (isJsonObject(group) ? group[step] : ''), settings);
    const base = typeof written === 'string' && written !== '' ? locate(follow(written, BASE_PATH)) : '';
    const file = readSecretFile(base, name);
    if (file && (path[0] === 'secret' || path[0] === 'peppers')) ownFiles.add(file.path);
    return file?.value;
  }

  function lookUp(source: string, name: string, path: readonly PropertyKey[]): unknown {
    if (source === 'env') return env[`TYK_SECRET_${name.toUpperCase()}`] ?? env[name];
    if (source === 'secrets') return secrets[name];
    if (source === 'file') return fromFile(name, path);
    throw new Error(`${source}:// is not supported; use env://, file:// or secrets://`);
  }

  /** What a reference stands for may be a reference too. */
  function follow(text: string, path: readonly PropertyKey[], hops = 0): string {
    const [, source, name = ''] = REFERENCE.exec(text.trim()) ?? [];
    if (!source) return text;
    const shown = `${source}://${source.toLowerCase() !== 'file' && LIKE_A_SECRET.test(name) ? '…' : name}`;
    try {
      if (hops === MAX_HOPS) throw new Error(`${shown} leads in a circle`);
      const found = lookUp(source.toLowerCase(), name, path);
      if (typeof found !== 'string' || found === '') throw new Error(`${shown} has no value`);
      return follow(found, path, hops + 1);
    } catch (error) {
      if (hasCode(error, 'invalid_config')) throw error;
      throw new ConclaveError('invalid_config', `${fieldPath(path)}: ${messageOf(error)}`);
    }
  }

  function resolve(value: unknown, path: PropertyKey[]): unknown {
    if (Array.isArray(value)) return value.map((item, at) => resolve(item, [...path, at]));
    if (isJsonObject(value))
      return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, resolve(child, [...path, name])]));
    return typeof value === 'string' ? follow(value, path) : value;
  }

  return { settings: resolve(settings, []), ownFiles };
}
