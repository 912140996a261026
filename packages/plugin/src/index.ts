// `conclave/plugin`
import type { Hooks, Plugin, PluginOptions } from './types.ts';

export { type PluginTest, type TestOptions, testPlugin } from './testing/test-plugin.ts';
export type {
  Caller,
  Context,
  Hooks,
  Identity,
  Outcome,
  Plugin,
  PluginOptions,
  ResponseContext,
  Store,
} from './types.ts';

/** `setup` runs in every process of every node, once for each config that an API gives the plugin. */
export function definePlugin<Config = unknown>(
  setup: (config: Config) => Hooks,
  options?: PluginOptions<Config>,
): Plugin<Config> {
  return { ...options, setup };
}
