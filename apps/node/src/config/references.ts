import { ConclaveError, fieldPath, isJsonObject, type JsonObject } from '@conclave/core';

const REFERENCE = /^(env|secrets|vault|consul):\/\/(.*)$/s;

/** Replaces `env://NAME` and `secrets://NAME`. Taken as it stands, such a text would be a secret that anyone can guess. */
export function resolveReferences(settings: JsonObject, env: NodeJS.ProcessEnv): unknown {
  const secrets = isJsonObject(settings.secrets) ? settings.secrets : {};

  function resolve(value: unknown, path: PropertyKey[]): unknown {
    if (Array.isArray(value)) return value.map((item, at) => resolve(item, [...path, at]));
    if (isJsonObject(value))
      return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, resolve(child, [...path, name])]));
    const [, source, name = ''] = (typeof value === 'string' && REFERENCE.exec(value)) || [];
    if (!source) return value;
    const refuse = (cause: string): ConclaveError =>
      new ConclaveError('invalid_config', `${fieldPath(path)}: ${cause}`);
    if (source === 'vault' || source === 'consul')
      throw refuse(`${source}:// is not supported; use env:// or secrets://`);
    const found = source === 'env' ? (env[`TYK_SECRET_${name.toUpperCase()}`] ?? env[name]) : secrets[name];
    if (typeof found !== 'string' || found === '') throw refuse(`${source}://${name} has no value`);
    return found;
  }

  return resolve(settings, []);
}
