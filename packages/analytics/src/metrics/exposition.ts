import { BOUNDS_MS, type Histogram } from './histogram.ts';

type Labels = Readonly<Record<string, string>>;
type Series<Value> = readonly (readonly [Labels, Value])[];

export const EXPOSITION_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

function labelText(labels: Labels): string {
  const escaped = (value: string): string => value.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n');
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${escaped(value)}"`);
  return pairs.length > 0 ? `{${pairs.join(',')}}` : '';
}

/** Prometheus's text format: https://prometheus.io/docs/instrumenting/exposition_formats/ */
export class Exposition {
  text = '';

  counter(name: string, help: string, series: number | Series<number>): void {
    this.#plain('counter', name, help, series);
  }

  gauge(name: string, help: string, series: number | Series<number>): void {
    this.#plain('gauge', name, help, series);
  }

  /** In seconds. */
  histogram(name: string, help: string, series: Series<Histogram>): void {
    this.#head('histogram', name, help);
    for (const [labels, histogram] of series) {
      let count = 0;
      for (const [at, bound] of [...BOUNDS_MS, undefined].entries()) {
        count += histogram[at] ?? 0;
        this.#sample(`${name}_bucket`, { ...labels, le: bound ? String(bound / 1000) : '+Inf' }, count);
      }
      this.#sample(`${name}_sum`, labels, (histogram.at(-1) ?? 0) / 1000);
      this.#sample(`${name}_count`, labels, count);
    }
  }

  #plain(type: string, name: string, help: string, series: number | Series<number>): void {
    this.#head(type, name, help);
    if (typeof series === 'number') this.#sample(name, {}, series);
    else for (const [labels, value] of series) this.#sample(name, labels, value);
  }

  #head(type: string, name: string, help: string): void {
    this.text += `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
  }

  #sample(name: string, labels: Labels, value: number): void {
    this.text += `${name}${labelText(labels)} ${value}\n`;
  }
}
