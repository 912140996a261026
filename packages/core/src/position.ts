/** A point in the history of a cluster's definitions. */
export interface Position {
  /** The ULID that the first commit gave the cluster; empty before that. */
  readonly cluster: string;
  /** Rises each time the definitions are restored to a store that lost them. */
  readonly epoch: number;
  readonly revision: number;
  /** Chains this revision to all before it. */
  readonly hash: string;
}

export const GENESIS: Position = { cluster: '', epoch: 0, revision: 0, hash: '' };

/** Positive if `a` outranks `b`. Within an epoch the older cluster wins: its history is what the store lost. */
export function comparePositions(a: Position, b: Position): number {
  return a.epoch - b.epoch || Number(a.cluster < b.cluster) - Number(a.cluster > b.cluster) || a.revision - b.revision;
}

export function isSamePosition(a: Position, b: Position): boolean {
  return comparePositions(a, b) === 0 && a.hash === b.hash;
}
