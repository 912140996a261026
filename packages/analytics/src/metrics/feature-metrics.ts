import { definedMetrics, type FeatureMetrics, type Metric, type Series } from '@conclave/core';
import type { Exposition } from './exposition.ts';
import { emptyHistogram, observe } from './histogram.ts';
import type { MetricsSnapshot } from './snapshot.ts';

/** For each metric. Further series are counted together, with `{other}` for every label. */
const MAX_SERIES = 2000;

export class FeatureSeries implements FeatureMetrics {
  readonly #counts: MetricsSnapshot['features'];
  readonly #sizes = new Map<string, number>();

  constructor(counts: MetricsSnapshot['features']) {
    this.#counts = counts;
  }

  series<Label extends string>({ name, type, labels }: Metric<Label>, values: Readonly<Record<Label, string>>): Series {
    this.#counts[name] ??= {};
    const all = this.#counts[name];
    const size = this.#sizes.get(name) ?? 0;
    const own = JSON.stringify(labels.map((label) => values[label]));
    const key = own in all || size < MAX_SERIES ? own : JSON.stringify(labels.map(() => '{other}'));
    if (!(key in all)) this.#sizes.set(name, size + 1);
    all[key] ??= type === 'counter' ? [0] : emptyHistogram();
    const cells = all[key];
    if (type === 'histogram') return { add: (ms) => observe(cells, ms) };
    return {
      add(amount) {
        cells[0] = (cells[0] as number) + amount;
      },
    };
  }

  forget(label: string, value: string): void {
    const quoted = JSON.stringify(value);
    for (const { name, labels } of definedMetrics()) {
      const all = this.#counts[name];
      if (!all || !labels.includes(label)) continue;
      const gone = Object.keys(all).filter(
        (key) => key.includes(quoted) && JSON.parse(key)[labels.indexOf(label)] === value,
      );
      for (const key of gone) delete all[key];
      this.#sizes.set(name, (this.#sizes.get(name) ?? 0) - gone.length);
    }
  }
}

export function renderFeatures(page: Exposition, { features }: MetricsSnapshot): void {
  for (const { name, type, help, labels } of definedMetrics()) {
    const series = Object.entries(features[name] ?? {}).map(([key, cells]) => {
      const values = JSON.parse(key) as string[];
      return [Object.fromEntries(labels.map((label, at) => [label, values[at] ?? ''])), cells] as const;
    });
    if (type === 'histogram') page.histogram(name, help, series);
    else
      page.counter(
        name,
        help,
        series.map(([each, [count = 0]]) => [each, count]),
      );
  }
}
