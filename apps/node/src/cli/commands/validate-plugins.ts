// Loads the plugins among the files, and sets each up with the configs that the APIs give it.
import { atOnce, ConclaveError } from '@conclave/core';
import { type Api, checkPlugins, pluginFormat, pluginsOf, type StoredPlugin } from '@conclave/definitions';
import { pluginLoader } from '@conclave/gateway';
import type { Found } from '../files/gather.ts';
import { type Problem, problemAt, problemOfFile } from '../files/problems.ts';

/** Relative to the built bundle, not to this source file. */
const THREAD = new URL('plugin-thread.js', import.meta.url);

/** `apis` are those that have no error of their own. The plugins in `unbundled` have had one. */
export async function validatePlugins(
  found: readonly Found[],
  apis: ReadonlyMap<Api, Found>,
  unbundled: readonly string[],
  conceal: (text: string) => string,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const plugins = new Map<string, StoredPlugin>();
  const files = new Map(found.flatMap(({ kind, id, source }) => (kind === 'plugin' ? [[id, source.file]] : [])));
  for (const { id, source, document } of found.filter(({ kind }) => kind === 'plugin')) {
    try {
      if (pluginFormat.checkNew) atOnce(pluginFormat.checkNew(document));
      plugins.set(id, atOnce(pluginFormat.read(document)));
    } catch (error) {
      if (!(error instanceof ConclaveError)) throw error;
      problems.push(problemOfFile(source.file, error.detail ?? ''));
    }
  }
  const load = pluginLoader(THREAD, conceal);
  const { unloadable, ofApis } = await checkPlugins(
    [...plugins.values()],
    [...apis.keys()],
    (id) => plugins.get(id),
    load,
  );
  for (const [id, cause] of unloadable) problems.push(problemOfFile(files.get(id) as string, cause));
  for (const [api, { source }] of apis) {
    for (const { path, message } of ofApis.get(api) ?? []) problems.push(problemAt(source, path, message));
    for (const { name, at } of pluginsOf(api).filter((use) => !files.has(use.name) && !unbundled.includes(use.name))) {
      const message = `names the plugin "${name}", which is not among these files, so its config is not checked`;
      problems.push(problemAt(source, `${at}.name`, message, 'warning'));
    }
  }
  return problems;
}
