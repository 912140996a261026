// Use in a backup. Each row names the store that counted it, so an import adds to what this store has counted, and a
// second import adds nothing.
import { type BackupSection, type RestoreOutcome, validate } from '@conclave/core';
import type { Store } from '@conclave/store';
import { z } from 'zod';
import { compact } from './compact.ts';
import { gapsIn, readGaps } from './gaps.ts';
import { type Gap, gapName, MONTHS_KEPT, monthOf, rollupName, SHARDS, startOf } from './layout.ts';
import { gapWrites } from './log.ts';
import { Rollup } from './rollup.ts';

const amount = z.int().min(0);

const rowSchema = z.object({
  format: z.literal(1),
  month: z.string().regex(/^\d{4}-(0[1-9]|1[0-2])$/),
  shard: amount.max(SHARDS - 1),
  origin: z.uuid(),
  names: z.tuple([z.string(), z.number().nullable(), z.string(), z.string(), z.string()]),
  figures: z.array(amount).max(64),
});

type Item = z.output<typeof rowSchema>;

const gapSchema = z.object({
  id: z.string().regex(/^[\w.-]{1,100}$/),
  gap: z.object({
    format: z.literal(1),
    node: z.string(),
    isLost: z.boolean().optional(),
    from: z.number(),
    to: z.number(),
    most: z.object({ requests: amount, tokens: amount, usd: amount }),
  }),
});

function keptMonths(store: Store): string[] {
  return Array.from({ length: MONTHS_KEPT + 1 }, (_, back) => monthOf(startOf(monthOf(store.now()), -back)));
}

/** A row only grows, so the larger figures are the later ones. */
function merge(rollup: Rollup, { origin, names, figures }: Item): RestoreOutcome {
  const [rows, name] = [rollup.rowsOf(origin), JSON.stringify(names)];
  const present = rows.get(name) ?? [];
  if (origin === rollup.origin || figures.every((figure, at) => figure <= (present[at] ?? 0))) return 'kept';
  rows.set(name, figures);
  return 'added';
}

function rowSection(store: Store): BackupSection {
  return {
    type: 'usage',
    async *export() {
      await gapsIn(store, monthOf(store.now()));
      await compact(store);
      for (const month of keptMonths(store)) {
        const isStored = await store.has(Array.from({ length: SHARDS }, (_, shard) => rollupName(month, shard)));
        for (const shard of isStored.flatMap((has, at) => (has ? at : [])))
          for (const [origin, rows] of (await Rollup.read(store, month, shard)).rows)
            yield [...rows].map(([name, figures]) => ({
              format: 1,
              month,
              shard,
              origin,
              names: JSON.parse(name),
              figures,
            }));
      }
    },
    async restore(written) {
      const items = written.map((item) => validate(rowSchema, item, 'invalid_backup'));
      const outcomes: RestoreOutcome[] = [];
      while (outcomes.length < items.length) {
        const rest = items.slice(outcomes.length);
        const { month, shard } = rest[0] as Item;
        const end = rest.findIndex((item) => item.month !== month || item.shard !== shard);
        const rollup = await Rollup.read(store, month, shard);
        const isKept = month >= (keptMonths(store).at(-1) as string);
        const merged = rest.slice(0, end < 0 ? undefined : end).map((item) => (isKept ? merge(rollup, item) : 'kept'));
        if (!merged.includes('added') || (await rollup.write())) outcomes.push(...merged);
      }
      return outcomes;
    },
  };
}

/** What was missing from a month stays known to be missing. */
function gapSection(store: Store): BackupSection {
  async function restoreGap(id: string, gap: Gap): Promise<RestoreOutcome> {
    const { ok } = await store.commit({ checks: [{ key: gapName(id), value: undefined }], writes: gapWrites(id, gap) });
    return ok ? 'added' : 'kept';
  }
  return {
    type: 'usage_gap',
    async *export() {
      yield (await readGaps(store)).flatMap(({ id, cause, ...gap }) => (cause === 'running' ? [] : { id, gap }));
    },
    restore: (items) =>
      Promise.all(
        items.map((item) => validate(gapSchema, item, 'invalid_backup')).map(({ id, gap }) => restoreGap(id, gap)),
      ),
  };
}

export const usageSections = (store: Store): BackupSection[] => [rowSection(store), gapSection(store)];
