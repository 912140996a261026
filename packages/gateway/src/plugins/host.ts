import { canonicalJson, type Steps } from '@conclave/core';
import { type Api, type PluginLookup, type PluginUse, pluginsOf, type StoredPlugin } from '@conclave/definitions';
import { PluginInstance } from './instance.ts';
import { type ModuleDeps, PluginModule } from './module.ts';
import { originOf, SourcePositions, stackOf } from './modules/stack.ts';
import { PluginLog } from './services/log.ts';
import { pluginFailures } from './services/metrics.ts';

export interface PluginHostOptions extends ModuleDeps {
  readonly isEnabled: boolean;
  /** The plugins as they are now. */
  readonly pluginOf: PluginLookup;
}

export interface PluginDeps {
  /** Set for the compile of an API that names a plugin. */
  readonly apiPlugins?: ApiPlugins | undefined;
}

/** For an error whose stack has no frame of any plugin. No plugin can have this name. */
const UNKNOWN = '{unknown}';

/** The plugins of one compile of an API. Its route holds them, and so does each request until it ends. */
export class ApiPlugins {
  /** A text says why the plugin cannot run. */
  readonly #instances: ReadonlyMap<PluginUse, PluginInstance | string>;
  readonly #onUnused: () => void;
  #holders = 1;
  #isClosed = false;

  constructor(instances: ReadonlyMap<PluginUse, PluginInstance | string>, onUnused: () => void) {
    this.#instances = instances;
    this.#onUnused = onUnused;
  }

  /** By the name of the plugin. */
  get obstacles(): Map<string, string> {
    const found = [...this.#instances].filter(([, instance]) => typeof instance === 'string');
    return new Map(found.map(([{ name }, obstacle]) => [name, obstacle as string]));
  }

  instanceOf(use: PluginUse): PluginInstance | string {
    return this.#instances.get(use) as PluginInstance | string;
  }

  hold(): void {
    this.#holders++;
  }

  readonly release = (): void => {
    if (--this.#holders > 0 || this.#isClosed) return;
    this.#isClosed = true;
    this.#onUnused();
  };
}

interface Shared<Value> {
  readonly value: Value;
  users: number;
}

/** The plugins of one process. A version is loaded for the first API that uses it, and freed after the last. */
export class PluginHost {
  readonly #options: PluginHostOptions;
  readonly #modules = new Map<StoredPlugin, Shared<PluginModule>>();
  readonly #instances = new Map<string, Shared<PluginInstance> & { readonly plugin: StoredPlugin }>();
  /** From the first load on. */
  #strayLog: PluginLog | undefined;

  constructor(options: PluginHostOptions) {
    this.#options = options;
  }

  /** Undefined for an API with none. The caller must release the result. */
  *pluginsFor(api: Api, pluginOf = this.#options.pluginOf): Steps<ApiPlugins | undefined> {
    const uses = pluginsOf(api);
    if (uses.length === 0) return undefined;
    const instances = new Map<PluginUse, PluginInstance | string>();
    const keys: string[] = [];
    for (const use of uses) {
      const plugin = pluginOf(use.name);
      if (!this.#options.isEnabled) instances.set(use, 'plugins are off here; set plugins.enabled');
      else if (!plugin) instances.set(use, 'it does not exist');
      else if (plugin.code === undefined) instances.set(use, 'it needs a later release; upgrade this node');
      else {
        const [key, instance] = this.#take(plugin, plugin.code, use, api.id);
        keys.push(key);
        instances.set(use, instance.obstacle ?? instance);
      }
      yield;
    }
    const plugins = new ApiPlugins(instances, () => {
      for (const key of keys) void this.#giveBack(key);
    });
    for (const [plugin, cause] of plugins.obstacles)
      this.#options.logger.error({ api: api.id, plugin, cause }, 'An API gets 503, since a plugin cannot run');
    return plugins;
  }

  /** Logs an error that nothing has caught. False if no plugin has ever run here, so that it cannot be a plugin's. */
  reportStray(error: unknown): boolean {
    if (!this.#strayLog) return false;
    const origin = originOf(error);
    const module = [...this.#modules.values()].find(({ value }) => value.serial === origin?.serial)?.value;
    if (module) module.reportStray(error);
    else {
      this.#options.metrics.series(pluginFailures, { plugin: origin?.name ?? UNKNOWN, cause: 'stray' }).add(1);
      const fields = { plugin: origin?.name ?? UNKNOWN, origin: this.#strayLog.clean(stackOf(error), {}) };
      this.#strayLog.failure('Nothing caught an error, which is most likely that of a plugin', error, { fields });
    }
    return true;
  }

  /** Call once the requests have ended. */
  async close(): Promise<void> {
    const instances = [...this.#instances.values()];
    this.#instances.clear();
    await Promise.all(instances.map(({ value }) => value.close()));
    for (const { value } of this.#modules.values()) value.timers.own.close();
  }

  #take(plugin: StoredPlugin, code: string, use: PluginUse, api: string): [key: string, PluginInstance] {
    const { logger, conceal } = this.#options;
    this.#strayLog ??= new PluginLog(
      UNKNOWN,
      logger,
      conceal,
      new SourcePositions({ id: UNKNOWN, sourceMap: undefined }, 0),
    );
    const module = this.#modules.get(plugin) ?? { value: new PluginModule(plugin, code, this.#options), users: 0 };
    this.#modules.set(plugin, module);
    const key = canonicalJson([module.value.serial, api, use.config, [...use.secrets]]);
    const known = this.#instances.get(key);
    const instance = known ?? { value: new PluginInstance(module.value, use, api), users: 0, plugin };
    if (!known) module.users++;
    instance.users++;
    this.#instances.set(key, instance);
    return [key, instance.value];
  }

  async #giveBack(key: string): Promise<void> {
    const instance = this.#instances.get(key);
    if (!instance || --instance.users > 0) return;
    this.#instances.delete(key);
    await instance.value.close();
    const { plugin } = instance;
    const module = this.#modules.get(plugin) as Shared<PluginModule>;
    if (--module.users > 0) return;
    this.#modules.delete(plugin);
    module.value.timers.own.close();
    if (![...this.#modules.keys()].some(({ id }) => id === plugin.id))
      this.#options.metrics.forget('plugin', plugin.id);
  }
}
