// The metrics that features define for themselves.

export interface Metric<Label extends string = string> {
  /** In full, with `conclave_` and its unit. */
  readonly name: string;
  readonly type: 'counter' | 'histogram';
  readonly help: string;
  readonly labels: readonly Label[];
}

/** One metric with one value for each of its labels. */
export interface Series {
  /** Adds to a counter, or gives a histogram one time in milliseconds. */
  add(amount: number): void;
}

export interface FeatureMetrics {
  /** Starts the series at 0 if it is new. Keep the result: a request should pay for no look-up. */
  series<Label extends string>(metric: Metric<Label>, labels: Readonly<Record<Label, string>>): Series;
  /** Drops every series in which this label has this value. */
  forget(label: string, value: string): void;
}

const defined = new Map<string, Metric>();

export function defineMetric<const Label extends string>(metric: Metric<Label>): Metric<Label> {
  defined.set(metric.name, metric);
  return metric;
}

export const definedMetrics = (): Metric[] => [...defined.values()];
