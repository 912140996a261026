import { ConclaveError, isJsonObject, type JsonObject } from '@conclave/core';

/** Settings that have two names, as `[group, name, older name]`. */
const ALIASES = [
  ['http_server_options', 'fast_server', 'front_lane'],
  ['upstreams', 'fast_client', 'socket_lane'],
] as const;

/** Copies a value given under an older name to the current name, which is the only one that the node reads. */
export function resolveAliases(settings: JsonObject): void {
  for (const [at, name, older] of ALIASES) {
    const group = settings[at];
    if (!isJsonObject(group) || typeof group[older] !== 'boolean') continue;
    group[name] ??= group[older];
    if (group[name] === group[older]) continue;
    const conflict = `${at}.${older} is its older name, and has another value; set only ${name}`;
    throw new ConclaveError('invalid_config', `${at}.${name}: ${conflict}, in the file and the environment`);
  }
}
