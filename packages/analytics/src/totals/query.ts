import { ConclaveError } from '@conclave/core';
import type { Store } from '@conclave/store';
import { Aggregate, type Figures } from './figures.ts';
import { API_SHARDS, KEY_SHARDS, keyShardOf, type Labels, labelsOf, TARGET_SHARDS, targetShardOf } from './layout.ts';
import { PERIOD_MS, RESOLUTIONS, type Resolution, type Retention, startOf } from './periods.ts';
import { scanRows } from './scan.ts';
import type { Sums } from './sums.ts';

export const DIMENSIONS = ['api', 'key', 'tenant', 'status', 'reason', 'target'] as const;

export type Dimension = (typeof DIMENSIONS)[number];

export interface TotalsQuery {
  /** By default the finest resolution that reaches back to `from`. */
  readonly resolution?: Resolution | undefined;
  /** Unix milliseconds. The range is widened to whole periods, and `to` is not part of it. */
  readonly from?: number | undefined;
  readonly to?: number | undefined;
  /** In place of `from`: this many periods up to `to`, or as many of them as are kept. */
  readonly last?: number | undefined;
  /** A status may also be a class, such as `4xx`. */
  readonly filter: { readonly [Name in Dimension]?: string | undefined };
  /** The generation of the filter's tenant. Earlier requests are left out. */
  readonly generation?: number | undefined;
  readonly groupBy: readonly Dimension[];
  /** The most entries in each grouping. */
  readonly limit: number;
}

export interface Totals {
  readonly resolution: Resolution;
  readonly from: string;
  readonly to: string;
  readonly total: Figures;
  readonly histogram: ReturnType<Aggregate['histogram']>;
  /** Every period of the range, empty ones too. */
  readonly series: readonly ({ readonly time: string } & Figures)[];
  /** The busiest first. */
  readonly groups: { readonly [Name in Dimension]?: readonly ({ readonly value: string } & Figures)[] };
}

type RowLabels = Labels & { target?: string };

export const MAX_PERIODS = 1500;
const USUAL_PERIODS = { minute: 60, hour: 24, day: 30 };

const isoOf = (time: number): string => new Date(time).toISOString();

export async function queryTotals(store: Store, retention: Retention, query: TotalsQuery): Promise<Totals> {
  const { filter, groupBy, limit, generation = 0 } = query;
  if (filter.target ? filter.key || groupBy.includes('key') : filter.key && groupBy.includes('target'))
    throw new ConclaveError('invalid_request', 'totals are kept by key and by target, but not by both at once');
  const { resolution, from, to, starts } = rangeOf(query, retention, store.now());
  const total = new Aggregate();
  const series = new Map(starts.map((start) => [start, new Aggregate()]));
  const groups = new Map(groupBy.map((dimension) => [dimension, new Map<string, Aggregate>()]));

  function scan(shards: readonly string[], dimensions: readonly Dimension[], isMain: boolean): Promise<void> {
    const areOfTargets = TARGET_SHARDS.includes(shards[0] as string);
    const visit = (start: number, [name, sums]: readonly [string, Sums]): void => {
      const labels: RowLabels = labelsOf(name);
      if (areOfTargets) labels.target = labels.key;
      if (!matches(labels, filter) || (start < generation && labels.generation !== generation)) return;
      if (isMain) for (const aggregate of [total, series.get(start)]) aggregate?.add(labels, sums);
      for (const dimension of dimensions) {
        const [group, value] = [groups.get(dimension), labels[dimension] ?? ''];
        if (value && !group?.has(value)) group?.set(value, new Aggregate());
        group?.get(value)?.add(labels, sums);
      }
    };
    return scanRows(store, { shards, resolution, starts, visit });
  }

  const narrowed = filter.target ? targetShardOf(filter.target) : filter.key && keyShardOf(filter.key);
  await scan(narrowed ? [narrowed] : API_SHARDS, [...groups.keys()], true);
  if (!narrowed && groups.has('key')) await scan(KEY_SHARDS, ['key'], false);
  if (!narrowed && groups.has('target')) await scan(TARGET_SHARDS, ['target'], false);

  const top = (group: Map<string, Aggregate>): Totals['groups'][Dimension] =>
    [...group]
      .sort(([a, first], [b, second]) => second.requests - first.requests || (a < b ? -1 : 1))
      .slice(0, limit)
      .map(([value, aggregate]) => ({ value, ...aggregate.figures() }));
  return {
    resolution,
    from: isoOf(from),
    to: isoOf(to),
    total: total.figures(),
    histogram: total.histogram(),
    series: [...series].map(([start, aggregate]) => ({ time: isoOf(start), ...aggregate.figures() })),
    groups: Object.fromEntries([...groups].map(([dimension, group]) => [dimension, top(group)])),
  };
}

function matches(labels: RowLabels, { api, key, tenant, status, reason, target }: TotalsQuery['filter']): boolean {
  return (
    (api === undefined || api === labels.api) &&
    (key === undefined || key === labels.key) &&
    (target === undefined || target === labels.target) &&
    (tenant === undefined || tenant === labels.tenant) &&
    (reason === undefined || reason === labels.reason) &&
    (status === undefined || status === labels.status || status === `${labels.status[0]}xx`)
  );
}

interface Range {
  readonly resolution: Resolution;
  readonly from: number;
  readonly to: number;
  readonly starts: readonly number[];
}

/** A range that reaches beyond the retention is rejected, so that no bill is drawn from partial data. */
function rangeOf(query: TotalsQuery, retention: Retention, now: number): Range {
  const end = query.to ?? now + 1;
  const oldest = (each: Resolution): number => startOf(now, each) - retention[each] * PERIOD_MS[each];
  const earliest = query.from ?? end - 1;
  const suits = (each: Resolution): boolean =>
    earliest >= oldest(each) && end - earliest < (MAX_PERIODS - 1) * PERIOD_MS[each];
  const resolution = query.resolution ?? RESOLUTIONS.find(suits) ?? 'day';
  const step = PERIOD_MS[resolution];
  const invalid = (cause: string): ConclaveError => new ConclaveError('invalid_request', cause);
  if (query.last && query.from !== undefined) throw invalid('last: cannot go with from');
  if (earliest >= end) throw invalid('from: must be before to');
  if (earliest < oldest(resolution))
    throw invalid(`totals by ${resolution} are kept from ${isoOf(oldest(resolution))} only`);

  const to = startOf(end - 1, resolution) + step;
  const periods = query.last ?? USUAL_PERIODS[resolution];
  const from = startOf(query.from ?? Math.max(oldest(resolution), to - periods * step), resolution);
  const length = (to - from) / step;
  if (length > MAX_PERIODS) throw invalid(`the range has more than ${MAX_PERIODS} periods`);
  return { resolution, from, to, starts: Array.from({ length }, (_, at) => from + at * step) };
}
