import { ConclaveError, isJsonObject, type JsonObject, validate } from '@conclave/core';
import { z } from 'zod';
import { tryParseJson } from './json.ts';
import { isSet } from './normalize.ts';
import { settingsSchema, unsupportedSettings } from './schema.ts';
import { FURTHER_SECRET_VARIABLES, secretsInVariable } from './secret-list.ts';
import { leavesOf } from './shape.ts';

/** The later prefix overrides the earlier. */
const PREFIXES = ['TYK_GW_', 'CONCLAVE_'];
/** Variables of the command, which name no setting. */
const CLIENT_VARIABLES = ['CONCLAVE_URL', 'CONCLAVE_TOKEN', 'CONCLAVE_IMPORT_SECRET'];
const GO_BOOLEANS: Readonly<Record<string, boolean>> = {
  1: true,
  t: true,
  true: true,
  0: false,
  f: false,
  false: false,
};

/** Tyk writes `listen_port` as LISTENPORT, and Conclave as LISTEN_PORT. Without separators both are the same. */
const squeezed = (name: string): string => name.replace(/[_.]/g, '').toUpperCase();

export function isSettingVariable(name: string): boolean {
  return PREFIXES.some((prefix) => name.startsWith(prefix));
}

/** The dotted path of the setting that a variable names, whether supported or unsupported. */
export function settingOfVariable(variable: string): string | undefined {
  const name = squeezed(variable.replace(/^(TYK_GW|CONCLAVE)_/, ''));
  return leavesByName().get(name)?.[0] ?? Object.keys(unsupportedSettings).find((path) => squeezed(path) === name);
}

function leavesByName(): Map<string, [path: string, schema: z.ZodType]> {
  const leaves = new Map<string, [path: string, schema: z.ZodType]>();
  for (const [path, schema] of leavesOf(settingsSchema)) {
    for (const name of [path, String(schema.meta()?.tykVariable ?? path)]) leaves.set(squeezed(name), [path, schema]);
  }
  return leaves;
}

/**
 * Writes the environment's overrides into `settings`, and returns the variables that name no setting. A schema's
 * `tykVariable` metadata gives Tyk's name for a setting where that is not its path.
 */
export function applyEnvironment(settings: JsonObject, env: NodeJS.ProcessEnv): string[] {
  const leaves = leavesByName();
  const unknown: string[] = [];
  for (const prefix of PREFIXES) {
    for (const [variable, value] of Object.entries(env)) {
      if (!variable.startsWith(prefix) || !value || CLIENT_VARIABLES.includes(variable)) continue;
      const name = squeezed(variable.slice(prefix.length));
      const leaf = leaves.get(name);
      if (FURTHER_SECRET_VARIABLES.includes(variable)) continue;
      if (leaf?.[0] === 'secret') settings.secret = secretsInVariable(value);
      else if (leaf) setAt(settings, leaf[0].split('.'), typed(variable, value, leaf[1]));
      else if (!isUnsupported(name, variable, value)) unknown.push(variable);
    }
  }
  const further = FURTHER_SECRET_VARIABLES.flatMap((variable) => env[variable]?.trim() || []);
  if (further.length > 0 && settings.secret !== undefined) settings.secret = [settings.secret, further].flat();
  return unknown;
}

export function isSwitchedOn(value: string): boolean {
  return isSet(GO_BOOLEANS[value.toLowerCase()] ?? value);
}

function isUnsupported(name: string, variable: string, value: string): boolean {
  const [, feature] = Object.entries(unsupportedSettings).find(([path]) => squeezed(path) === name) ?? [];
  if (feature && isSwitchedOn(value)) throw unsupportedError(variable, feature);
  return feature !== undefined;
}

export function unsupportedError(name: string, feature: string): ConclaveError {
  return new ConclaveError(
    'invalid_config',
    `${name}: ${feature} is not supported, and it would be unsafe to go on without`,
  );
}

/** Parses the text as the first type that the setting accepts. */
function typed(variable: string, value: string, schema: z.ZodType): unknown {
  const items = value.split(',').map((item) => item.trim());
  const pairs = Object.fromEntries(items.map((item) => item.split(/:(.*)/s)));
  const candidates = [value, tryParseJson(value), GO_BOOLEANS[value.toLowerCase()], items, items.map(Number), pairs];
  const accepted = candidates.find((candidate) => candidate !== undefined && schema.safeParse(candidate).success);
  return (
    accepted ??
    validate(z.object({ [variable]: schema }), { [variable]: tryParseJson(value) ?? value }, 'invalid_config')
  );
}

function setAt(target: JsonObject, [name = '', ...rest]: readonly string[], value: unknown): void {
  const child = target[name] ?? {};
  target[name] = rest.length === 0 ? value : child;
  if (rest.length > 0 && isJsonObject(child)) setAt(child, rest, value);
}
