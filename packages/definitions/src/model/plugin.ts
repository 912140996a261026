import { isJsonObject, listOf, objectAt } from '@conclave/core';
import { type Api, variantsOf } from './api.ts';

/** A plugin's code, bundled with its imports. */
export interface StoredPlugin {
  readonly id: string;
  /** A CommonJS module. Undefined for a plugin of a later release, which this one cannot run. */
  readonly code: string | undefined;
  /** As JSON. */
  readonly sourceMap: string | undefined;
  /** Both are in gzip and then base64, which takes a third of the room in the store and in memory. */
  readonly isCompressed?: boolean;
}

export type PluginLookup = (id: string) => StoredPlugin | undefined;

/** One item of an API's `plugins`. */
export interface PluginUse {
  readonly name: string;
  readonly config: unknown;
  /** Those that it is granted, with undefined for one that this node lacks. */
  readonly secrets: ReadonlyMap<string, string | undefined>;
  readonly timeoutMs: number;
  readonly skipsOnError: boolean;
  /** Its path in the document, such as `routes[2].plugins[0]`. */
  readonly at: string;
}

const NONE: readonly PluginUse[] = [];

/** Those of one variant. Variants that inherit a list share its items. */
export const ownPluginsOf = (api: Api): readonly PluginUse[] =>
  (api.features.plugins as readonly PluginUse[] | undefined) ?? NONE;

/** Those of the API, its versions and its routes. */
export function pluginsOf(api: Api | undefined): readonly PluginUse[] {
  return api?.hasPlugins ? [...new Set(variantsOf(api).flatMap(ownPluginsOf))] : NONE;
}

/** Whether an API in our format, as it is written, names a plugin anywhere. */
export function namesPlugins(layer: unknown): boolean {
  if (!isJsonObject(layer)) return false;
  const inner = [...listOf(layer.routes), ...Object.values(objectAt(layer, 'versions', 'list'))];
  return listOf(layer.plugins).length > 0 || inner.some(namesPlugins);
}
