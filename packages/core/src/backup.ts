import type { Author } from './audit.ts';
import type { ConclaveError } from './errors/index.ts';
import type { JsonObject } from './json.ts';

export const BACKUP_FORMAT = 1;
export const MAX_ITEMS_PER_IMPORT = 500;

/** `kept`: the cluster already has the item, perhaps in a later state, or the item has expired. */
export type RestoreOutcome = 'added' | 'kept' | ConclaveError;

/** One kind of data in a backup. Items do not depend on the kind of store that they came from. */
export interface BackupSection {
  /** The `type` field of the section's lines, which is part of the backup format. */
  readonly type: string;
  /** A page at a time. An item may come twice. */
  export(): AsyncIterable<readonly object[]>;
  /** Adds what the cluster lacks, and gives one outcome for each item. `madeAt` is when the backup was begun. */
  restore(
    items: readonly JsonObject[],
    author: Author,
    warn?: (warning: string) => void,
    madeAt?: number,
  ): Promise<RestoreOutcome[]>;
}
