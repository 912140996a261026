import type { Key } from '@conclave/admin/views';

/** What has no bar, for `Pairs`. */
export function termFactsOf({ models, thresholds }: Pick<Key, 'models' | 'thresholds'>): Record<string, string | null> {
  return {
    Models: models && (models.join(', ') || 'None'),
    Thresholds: thresholds && (thresholds.map((each) => `${each}%`).join(', ') || 'None'),
  };
}
