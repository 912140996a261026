import type { RequestRecord } from '../records/record.ts';

export interface Delivery {
  /** The master that delivers, and its term. */
  readonly node: string;
  readonly term: number;
  /** Aborts when the term ends. */
  readonly signal: AbortSignal;
  /** Tells of records that the sink will never accept, and that are left out. */
  dropped(records: number, cause: string): void;
}

export interface SinkName {
  /** Names its cursor, so it is the same on every node and in every run. */
  readonly id: string;
  /** For logs and metrics. */
  readonly name: string;
}

export interface Sink extends SinkName {
  /**
   * Resolves once the records are safe, and otherwise rejects with a message that holds no secret. Calls never overlap,
   * and a record may come again.
   */
  write(records: readonly RequestRecord[], delivery: Delivery): Promise<void>;
  close?(): Promise<void>;
}
