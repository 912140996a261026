import { defineMetric, type FeatureMetrics, type Series } from '@conclave/core';

/** For one plugin. Further names are counted together, so that one plugin cannot use up the series of all. */
const MAX_COUNTERS = 100;

export const hookDuration = defineMetric({
  name: 'conclave_plugin_duration_seconds',
  type: 'histogram',
  help: "Calls of a plugin's hook.",
  labels: ['plugin', 'hook'],
});

export const pluginFailures = defineMetric({
  name: 'conclave_plugin_failures_total',
  type: 'counter',
  help: 'Hooks that threw or passed their deadline, and errors outside any hook.',
  labels: ['plugin', 'cause'],
});

const pluginCounter = defineMetric({
  name: 'conclave_plugin_counter_total',
  type: 'counter',
  help: 'What plugins count with ctx.count.',
  labels: ['plugin', 'name'],
});

export type FailureCause = 'exception' | 'timeout' | 'stray';

export function failureSeriesOf(metrics: FeatureMetrics, plugin: string): Record<FailureCause, Series> {
  const of = (cause: FailureCause): Series => metrics.series(pluginFailures, { plugin, cause });
  return { exception: of('exception'), timeout: of('timeout'), stray: of('stray') };
}

export function countersOf(metrics: FeatureMetrics, plugin: string): (name: string, amount: number) => void {
  const counters = new Map<string, Series>();
  return (given, amount) => {
    const name = counters.has(given) || counters.size < MAX_COUNTERS ? given : '{other}';
    if (!counters.has(name)) counters.set(name, metrics.series(pluginCounter, { plugin, name }));
    counters.get(name)?.add(amount);
  };
}
