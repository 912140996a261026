import type { ClusterEvent } from './log.ts';

/** Somewhere outside the cluster that events are taken to. */
export interface Receiver {
  /** The same on every node and at every start: the receiver's cursor is kept under a digest of it. */
  readonly identity: string;
  /** Names it in the log, so it holds no secret. */
  readonly label: string;
  /** The event types that it wants; all, where undefined. */
  readonly types: readonly string[] | undefined;
  readonly maxAttempts: number;
  /** Whether a failure is one that no further attempt can mend. */
  isFinal?(error: unknown): boolean;
  /** Rejects if the receiver did not take the event. */
  deliver(event: ClusterEvent, signal: AbortSignal): Promise<void>;
}
