// Completes the `plugins` of an API, a version or a route.
import { fieldPath, messageOf } from '@conclave/core';
import { type Api, ownPluginsOf, type PluginUse } from '@conclave/definitions';
import type { Path } from './issues.ts';
import type { Layer } from './schema.ts';
import type { Reading } from './variant.ts';

function completed(use: PluginUse, at: Path, { options, issues }: Reading): PluginUse {
  const secrets = new Map<string, string | undefined>();
  try {
    for (const name of use.secrets.keys()) secrets.set(name, options.references.referred?.('secrets', name));
  } catch (error) {
    issues.add([...at, 'secrets'], messageOf(error));
  }
  return { ...use, secrets, at: fieldPath(at) };
}

/** Undefined for none. `fields` are the layer's own, laid over those that it inherits. */
export function pluginsOf(
  { auth }: Layer,
  own: { readonly fields: Layer; readonly at: Path },
  outer: Api | undefined,
  reading: Reading,
): readonly PluginUse[] | undefined {
  const written = Reflect.get(own.fields, 'plugins') as readonly PluginUse[] | false | undefined;
  const inherited = written === undefined && outer ? ownPluginsOf(outer) : undefined;
  const uses = inherited ?? (written || []).map((use, at) => completed(use, [...own.at, 'plugins', at], reading));
  if (uses.length > 0) return uses;
  if (auth?.requirements.some(({ methods }) => methods.includes('plugin')))
    reading.issues.add([...own.at, 'plugins'], 'must name a plugin, since auth is plugin');
  return undefined;
}
