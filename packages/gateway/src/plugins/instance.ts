import { setTimeout as sleep } from 'node:timers/promises';
import { fieldPath } from '@conclave/core';
import type { PluginUse } from '@conclave/definitions';
import { type Context, type Hooks, hooksOf, secretsOver } from '@conclave/plugin/runtime';
import type { PluginModule } from './module.ts';
import { TimerOwner } from './modules/timers.ts';

const CLOSE_MS = 5000;

/** A plugin as one API has set it up with one config. It outlasts the edits of that API which keep the config. */
export class PluginInstance {
  readonly module: PluginModule;
  readonly secret: Context['secret'];
  readonly hooks: Hooks = {};
  /** Why it cannot run. A client is told this, so the error itself goes only to the log. */
  readonly obstacle: string | undefined;
  readonly #timers = new TimerOwner();

  constructor(module: PluginModule, { config: written, secrets }: PluginUse, api: string) {
    this.module = module;
    this.secret = secretsOver(secrets as ReadonlyMap<string, string>);
    const { loaded } = module;
    if (!loaded) {
      this.obstacle = "it does not load; the node's log says why";
      return;
    }
    try {
      const [unset] = [...secrets].find(([, value]) => value === undefined) ?? [];
      if (unset) throw new Error(`The secret ${unset} is not set on this node`);
      const { config, issues } = loaded.checkConfig(written);
      if (issues[0]) throw new Error(`${fieldPath(['config', ...issues[0].path])}: ${issues[0].message}`);
      this.hooks = module.timers.within(this.#timers, () => hooksOf(loaded.plugin, config));
    } catch (error) {
      this.#timers.close();
      this.obstacle = "it does not start; the node's log says why";
      module.log.failure('A plugin does not start, so the API gets 503', error, { fields: { api } });
    }
  }

  /** Never rejects. */
  async close(): Promise<void> {
    const done = new AbortController();
    try {
      if (this.hooks.close) await Promise.race([this.hooks.close(), sleep(CLOSE_MS, undefined, done)]);
    } catch (error) {
      this.module.reportStray(error);
    }
    done.abort();
    this.#timers.close();
  }
}
