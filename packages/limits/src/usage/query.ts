import { ConclaveError, inSlices, type Steps } from '@conclave/core';
import type { Store } from '@conclave/store';
import { compact, readPending } from './compact.ts';
import { gapsIn, type StoredGap } from './gaps.ts';
import { addFigures, MEASURES, type Measure, type Names, SHARDS } from './layout.ts';
import { Rollup } from './rollup.ts';

export const USAGE_DIMENSIONS = ['tenant', 'api', 'key', 'model'] as const;

export type UsageDimension = (typeof USAGE_DIMENSIONS)[number];

const MAX_GROUPS = 200_000;
const ROWS_PER_STEP = 500;

export interface UsageQuery {
  readonly month: string;
  readonly by: readonly UsageDimension[];
  readonly filter: Partial<Record<UsageDimension, string | undefined>>;
  /** With `filter.tenant`: leaves out other tenants that had its id. 0 is the first. */
  readonly generation?: number | undefined;
}

/** Money is in millionths. */
export type UsageFigures = Record<Measure, number>;

export interface UsageReport {
  /** In the order of their values, of which each has one for each of `by`. */
  readonly groups: readonly { readonly values: readonly string[]; readonly figures: UsageFigures }[];
  readonly total: UsageFigures;
  readonly gaps: readonly StoredGap[];
  /** Ids under which more than one tenant is counted, since one was deleted and another made. */
  readonly reusedTenants: readonly string[];
}

const figuresOf = (sums: readonly number[]): UsageFigures =>
  Object.fromEntries(MEASURES.map((measure, at) => [measure, sums[at] ?? 0])) as UsageFigures;

class Sums {
  readonly #query: UsageQuery;
  /** By their values, with a NUL between, so that the names sort as the values do. */
  readonly #groups = new Map<string, { values: string[]; sums: number[] }>();
  readonly #total: number[] = [];
  readonly #generations = new Map<string, number>();
  readonly #reused = new Set<string>();

  constructor(query: UsageQuery) {
    this.#query = query;
  }

  *add(rollup: Rollup): Steps<void> {
    let count = 0;
    for (const rows of rollup.rows.values()) {
      for (const [name, figures] of rows) {
        this.#addRow(JSON.parse(name), figures);
        if (++count % ROWS_PER_STEP === 0) yield;
      }
    }
  }

  *report(gaps: readonly StoredGap[]): Steps<UsageReport> {
    const groups: UsageReport['groups'][number][] = [];
    for (const name of [...this.#groups.keys()].sort()) {
      const { values = [], sums = [] } = this.#groups.get(name) ?? {};
      if (groups.push({ values, figures: figuresOf(sums) }) % ROWS_PER_STEP === 0) yield;
    }
    return { groups, total: figuresOf(this.#total), gaps, reusedTenants: [...this.#reused] };
  }

  #addRow([tenant, generation, api, key, model]: Names, figures: readonly number[]): void {
    const { by, filter, generation: wanted } = this.#query;
    const row = { tenant, api, key, model };
    if (USAGE_DIMENSIONS.some((each) => (filter[each] ?? row[each]) !== row[each])) return;
    if (generation !== null) {
      if ((wanted ?? generation) !== generation) return;
      if ((this.#generations.get(tenant) ?? generation) !== generation) this.#reused.add(tenant);
      this.#generations.set(tenant, generation);
    }
    const values = by.map((each) => row[each]);
    const group = this.#groups.get(values.join('\0')) ?? { values, sums: [] };
    addFigures(group.sums, figures);
    addFigures(this.#total, figures);
    if (this.#groups.set(values.join('\0'), group).size > MAX_GROUPS)
      throw new ConclaveError('invalid_request', `by: it gives over ${MAX_GROUPS} rows; name a tenant or an API`);
  }
}

export async function queryUsage(store: Store, query: UsageQuery): Promise<UsageReport> {
  const { month } = query;
  const gaps = await gapsIn(store, month);
  let pending = await readPending(store);
  while (!pending.isWhole) pending = await compact(store).then(() => readPending(store));
  const sums = new Sums(query);
  for (let shard = 0; shard < SHARDS; shard++)
    await inSlices(sums.add(await Rollup.read(store, month, shard, pending.months.get(month)?.get(shard))));
  return inSlices(sums.report(gaps));
}
