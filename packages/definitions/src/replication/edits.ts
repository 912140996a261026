import type { ErrorCode, JsonObject, Position } from '@conclave/core';
import type { Kind, Ref } from '../kinds.ts';

export interface Edit extends Ref {
  /** Null deletes. */
  readonly document: JsonObject | null;
  /** The definition must exist. */
  readonly mustExist?: boolean;
  /** The definition must not exist. */
  readonly mustBeNew?: boolean;
  /** The definition must be at one of these revisions. */
  readonly ifRevision?: readonly number[];
  /** The revision whose content a rollback brings back. */
  readonly restores?: number;
}

/**
 * Edits from the admin API (`api`, and `apply` for many at once) are all-or-nothing. Edits from files and backups are
 * checked one by one, so that a bad edit blocks no other. At `start`, content that the store has seen before is
 * skipped.
 */
export type EditSource = 'api' | 'apply' | 'import' | 'start' | 'reload';

export interface EditRequest {
  readonly source: EditSource;
  readonly edits: readonly Edit[];
  /** Also delete each definition of these kinds that `edits` does not name. */
  readonly prune?: readonly Kind[];
  /** The definitions as a whole must be at this revision. */
  readonly ifHead?: number;
}

export interface Edited extends Ref {
  readonly action: 'added' | 'modified' | 'deleted';
}

export interface RejectedEdit extends Ref {
  readonly code: ErrorCode;
  readonly detail: string | undefined;
}

export interface EditResult {
  readonly position: Position;
  /** Leaves out edits that changed nothing. */
  readonly changes: readonly Edited[];
  /** The rejected edits. The name is on the wire and in the store. */
  readonly refusals: readonly RejectedEdit[];
}
