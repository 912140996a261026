import type { RequestRecord } from '../records/record.ts';

export interface Delivery {
  /** The master that delivers, and its term. */
  readonly node: string;
  readonly term: number;
  /** Aborts when the term ends. */
  readonly signal: AbortSignal;
  /** Reports records that were dropped because the sink will never accept them. */
  dropped(records: number, cause: string): void;
}

export interface SinkName {
  /** Names the sink's cursor, so it must be the same on every node and in every run. */
  readonly id: string;
  /** For logs and metrics. */
  readonly name: string;
}

export interface Sink extends SinkName {
  /**
   * Resolves once the records are durable, and otherwise rejects with a message that holds no secret. Calls never
   * overlap, and a record may be delivered twice.
   */
  write(records: readonly RequestRecord[], delivery: Delivery): Promise<void>;
  close?(): Promise<void>;
}
