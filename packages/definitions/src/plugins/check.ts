// Runs plugins with the configs that APIs give them, before either is stored.
import { canonicalJson, fieldPath } from '@conclave/core';
import { type Api, variantsOf } from '../model/api.ts';
import { ownPluginsOf, type PluginLookup, type PluginUse, pluginsOf, type StoredPlugin } from '../model/plugin.ts';
import type { Warning } from '../model/warning.ts';

/** What came of setting a plugin up with one config. */
export interface SetupReport {
  /** Paths are within the config. */
  readonly issues: readonly { readonly path: readonly PropertyKey[]; readonly message: string }[];
  readonly authenticates: boolean;
}

/** Loads a plugin apart from the node. Gives a report for each config, or why the plugin does not load. */
export type PluginLoader = (plugin: StoredPlugin, configs: readonly unknown[]) => Promise<SetupReport[] | string>;

export interface UseProblem extends Warning {
  readonly plugin: string;
}

export interface PluginProblems {
  /** By plugin. */
  readonly unloadable: ReadonlyMap<string, string>;
  readonly ofApis: ReadonlyMap<Api, readonly UseProblem[]>;
}

type Reports = ReadonlyMap<PluginUse, SetupReport>;

const asksPlugins = ({ auth }: Api): boolean => auth.requirements.some(({ methods }) => methods.includes('plugin'));

function problemsOfUse(use: PluginUse, report: SetupReport | undefined): UseProblem[] {
  const { name: plugin, at, secrets } = use;
  const unset = [...secrets].flatMap(([name, value]) => (value === undefined ? name : []));
  return [
    ...(report?.issues ?? []).map(({ path, message }) => ({ path: fieldPath([at, 'config', ...path]), message })),
    ...unset.map((name) => ({ path: `${at}.secrets`, message: `\${secrets.${name}} is not set` })),
  ].map((problem) => ({ ...problem, plugin }));
}

/** Without both `auth: plugin` and a hook, the API would be open, or closed to all, against its author's intent. */
function problemsOfAuth(api: Api, reports: Reports): UseProblem[] {
  const asked = new Set(variantsOf(api).filter(asksPlugins).map(ownPluginsOf));
  const consulted = new Set([...asked].flat().map(({ name }) => name));
  const idle = pluginsOf(api).filter((use) => reports.get(use)?.authenticates && !consulted.has(use.name));
  const lacksHook = (use: PluginUse): boolean =>
    reports.get(use)?.authenticates === false && reports.get(use)?.issues.length === 0;
  const unserved = [...asked].filter((uses) => uses.every(lacksHook)).flat();
  const problemAt = ({ name, at }: PluginUse, message: string): UseProblem => ({ plugin: name, path: at, message });
  return [
    ...idle.map((use) => problemAt(use, 'has an authenticate hook, which runs only where the API has auth plugin')),
    ...unserved.map((use) => problemAt(use, 'has no authenticate hook, which auth plugin needs')),
  ];
}

/** `plugins` are loaded even if no API uses them. One that `pluginOf` lacks is left to the check of references. */
export async function checkPlugins(
  plugins: readonly StoredPlugin[],
  apis: readonly Api[],
  pluginOf: PluginLookup,
  load: PluginLoader,
): Promise<PluginProblems> {
  const users = new Map(plugins.map((plugin): [StoredPlugin, PluginUse[]] => [plugin, []]));
  for (const use of apis.flatMap(pluginsOf)) {
    const plugin = pluginOf(use.name);
    if (plugin && !users.get(plugin)?.push(use)) users.set(plugin, [use]);
  }
  const unloadable = new Map<string, string>();
  const reports = new Map<PluginUse, SetupReport>();
  for (const [plugin, uses] of users) {
    const configs = new Map(uses.map(({ config }) => [canonicalJson(config), config]));
    const result = await load(plugin, [...configs.values()]);
    if (typeof result === 'string') unloadable.set(plugin.id, result);
    else {
      const byConfig = new Map([...configs.keys()].map((text, at) => [text, result[at] as SetupReport]));
      for (const use of uses) reports.set(use, byConfig.get(canonicalJson(use.config)) as SetupReport);
    }
  }
  const problemsOf = (api: Api): UseProblem[] => [
    ...pluginsOf(api).flatMap((use) => problemsOfUse(use, reports.get(use))),
    ...problemsOfAuth(api, reports),
  ];
  return { unloadable, ofApis: new Map(apis.map((api) => [api, problemsOf(api)])) };
}
