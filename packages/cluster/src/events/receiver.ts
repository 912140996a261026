import type { ClusterEvent } from './log.ts';

/** A destination for events outside the cluster: a webhook or a command. */
export interface Receiver {
  /** The same on every node and at every start, since its digest names the receiver's cursor. */
  readonly identity: string;
  /** Names the receiver in logs, so it must hold no secret. */
  readonly label: string;
  /** The event types to deliver; undefined for all. */
  readonly types: readonly string[] | undefined;
  readonly maxAttempts: number;
  /** Whether retrying after this error is pointless. */
  isFinal?(error: unknown): boolean;
  /** Rejects if the receiver did not take the event. */
  deliver(event: ClusterEvent, signal: AbortSignal): Promise<void>;
}
