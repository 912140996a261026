// Totals are stored by id. Names are looked up when they are read, so they follow a rename.
import type { Totals, TotalsQuery } from '@conclave/analytics';

export const NAMED = ['api', 'key', 'tenant'] as const;
/** Of each ranking, since a name may cost a read of the store. */
export const MAX_NAMED = 100;

type Named = (typeof NAMED)[number];
type Names = Promise<ReadonlyMap<string, string>>;

/** Leaves out an id that does not exist, or that `viewer`, a tenant, may not see. */
export type NameLookup = (kind: Named, ids: readonly string[], viewer: string | undefined) => Names;

export async function withNames(
  totals: Totals,
  filter: TotalsQuery['filter'],
  namesOf: (kind: Named, ids: readonly string[]) => Names,
): Promise<object> {
  const groups: Record<string, unknown> = { ...totals.groups };
  const filterNames: Partial<Record<Named, string | null>> = {};
  await Promise.all(
    NAMED.map(async (kind) => {
      const [rows, filtered] = [totals.groups[kind], filter[kind]];
      const ids = (rows ?? []).slice(0, MAX_NAMED).map(({ value }) => value);
      const names = await namesOf(kind, [...new Set(filtered ? [filtered, ...ids] : ids)]);
      if (filtered) filterNames[kind] = names.get(filtered) ?? null;
      if (rows)
        groups[kind] = rows.map((row, at) => (at < MAX_NAMED ? { ...row, name: names.get(row.value) ?? null } : row));
    }),
  );
  return { ...totals, groups, filter_names: filterNames };
}
