import type { FeatureMetrics, Logger, Series } from '@conclave/core';
import type { StoredPlugin } from '@conclave/definitions';
import {
  type ConfigCheck,
  type Context,
  configCheckOf,
  counterOver,
  type Plugin,
  type Store as PluginStore,
  storeOver,
} from '@conclave/plugin/runtime';
import type { Store } from '@conclave/store';
import { evaluate } from './modules/evaluate.ts';
import { SourcePositions } from './modules/stack.ts';
import { ModuleTimers } from './modules/timers.ts';
import { unpack } from './modules/unpack.ts';
import { type LogScope, PluginLog } from './services/log.ts';
import { countersOf, type FailureCause, failureSeriesOf } from './services/metrics.ts';
import { ClusterStore } from './services/store.ts';

export interface ModuleDeps {
  readonly logger: Logger;
  readonly metrics: FeatureMetrics;
  readonly store: Store;
  /** For each plugin. */
  readonly storeBytes: number;
  /** Replaces the value of each secret by its name. */
  readonly conceal: (text: string) => string;
}

let lastSerial = 0;

/** One version of a plugin in this process. Every API that uses it shares its top-level variables. */
export class PluginModule {
  readonly serial = ++lastSerial;
  readonly log: PluginLog;
  readonly store: PluginStore;
  readonly count: Context['count'];
  readonly timers = new ModuleTimers((error) => this.reportStray(error));
  /** Undefined if it has failed to load. */
  readonly loaded: { readonly plugin: Plugin; readonly checkConfig: ConfigCheck } | undefined;
  readonly #positions: SourcePositions;
  readonly #failures: Record<FailureCause, Series>;

  constructor(stored: StoredPlugin, code: string, deps: ModuleDeps) {
    const { id, isCompressed } = stored;
    this.#positions = new SourcePositions(stored, this.serial);
    this.log = new PluginLog(id, deps.logger, deps.conceal, this.#positions);
    this.store = storeOver(new ClusterStore(deps.store, id, deps.storeBytes));
    this.count = counterOver(countersOf(deps.metrics, id));
    this.#failures = failureSeriesOf(deps.metrics, id);
    try {
      const globals = { ...this.timers.globals, console: this.log.console() };
      const plugin = evaluate(unpack(code, isCompressed), this.#positions.filename, globals);
      this.loaded = { plugin, checkConfig: configCheckOf(plugin.schema) };
    } catch (error) {
      this.timers.own.close();
      this.log.failure('A plugin does not load, so the APIs that use it get 503', error, {});
    }
  }

  report(cause: FailureCause, message: string, error: unknown, scope: LogScope): void {
    this.#failures[cause].add(1);
    this.log.failure(message, error, scope);
  }

  reportStray(error: unknown): void {
    this.report('stray', 'A plugin has thrown an error outside any hook', error, {});
  }

  /** On one line, for a trace. */
  summaryOf(error: unknown, scope: LogScope): string {
    return this.log.clean(this.#positions.summaryOf(error), scope);
  }
}
