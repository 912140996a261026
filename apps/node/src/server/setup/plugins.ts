import type { FeatureMetrics } from '@conclave/core';
import { PluginHost } from '@conclave/gateway';
import type { ProcessDeps } from './deps.ts';

/** Runs plugins in this process, and keeps the process alive through the errors that they leave uncaught. */
export function setUpPlugins({ config, logger, store, catalogue }: ProcessDeps, metrics: FeatureMetrics): PluginHost {
  const { enabled, store_bytes } = config.settings.plugins;
  const host = new PluginHost({
    isEnabled: enabled,
    storeBytes: store_bytes,
    pluginOf: (id) => catalogue.model('plugin', id),
    conceal: config.conceal,
    logger,
    store,
    metrics,
  });
  // A socket's error or a rejected text says nothing of whose it is, and tracing every promise would slow all APIs.
  function onStray(error: unknown): void {
    if (host.reportStray(error)) return;
    console.error(error);
    process.exit(1);
  }
  if (enabled) process.on('uncaughtException', onStray).on('unhandledRejection', onStray);
  return host;
}
