import type { Author } from '@conclave/core';
import type { Plan } from '@conclave/store';

/** A write that only the master may make. */
export interface WriteRequest {
  /** The same in every attempt, so that the write happens once. */
  readonly id: string;
  readonly author: Author;
  /** On the store's clock. A delayed or replayed request is rejected after this time. */
  readonly expires_at: number;
  /** Picks the planner. */
  readonly name: string;
  readonly body: unknown;
}

export interface WriteOutcome<Result = unknown> {
  readonly result: Result;
  /** Redis has replicas and none confirmed the write, so a failover could lose it. */
  readonly unreplicated: boolean;
}

/** Runs on the master, perhaps more than once for a request. Rejects a write by throwing a `ConclaveError`. */
export type Planner = (body: unknown, author: Author, id: string) => Promise<Plan<unknown>>;
