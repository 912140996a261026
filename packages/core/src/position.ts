/** A point in the history of a cluster's definitions. */
export interface Position {
  /** The id that the first commit gave the cluster; empty before that. */
  readonly cluster: string;
  /** Rises each time the definitions are put back into a store that lost them. */
  readonly epoch: number;
  readonly revision: number;
  /** Chains this revision to all before it. */
  readonly hash: string;
}

export const GENESIS: Position = { cluster: '', epoch: 0, revision: 0, hash: '' };

/** Positive where `a` is the later. */
export function comparePositions(a: Position, b: Position): number {
  return a.epoch - b.epoch || a.revision - b.revision;
}

export function isSamePosition(a: Position, b: Position): boolean {
  return a.cluster === b.cluster && comparePositions(a, b) === 0 && a.hash === b.hash;
}
