import type { UpstreamMeter } from '@conclave/core';
import type { Balancer, Preferences } from '../balancing/balancer.ts';
import type { RetryBudget } from '../balancing/retry-budget.ts';
import type { ConnectionPools } from '../pool/connection-pools.ts';
import type { UpstreamLimits } from '../upstream-limits.ts';
import type { Deadlines } from './deadline.ts';
import type { FailureLog } from './failure-log.ts';

export interface ForwardOptions extends Preferences {
  /** For the head of the response, over all tries, in place of `responseTimeoutMs`. */
  readonly timeoutMs?: number | undefined;
  readonly preserveHost?: boolean | undefined;
  /** Called in place of passing on a 429, a 5xx or the lack of a response. It forwards the request anew. */
  readonly fallBack?: (() => Promise<void>) | undefined;
  /** Gets the fingerprint of the target whose response is about to be relayed, unless that is a 5xx. */
  readonly onServed?: ((fingerprint: string) => void) | undefined;
}

export interface RetrySettings {
  /** A try that gets no response is retried too. */
  readonly statuses: readonly number[];
  /** Including the first. */
  readonly attempts: number;
  /** For the head of each try's response. */
  readonly timeoutMs?: number | undefined;
  /** The idempotent ones unless given. */
  readonly methods?: readonly string[] | undefined;
  /** The longest wait before the first retry. */
  readonly backoffMs: number;
  /** Retries as a share of requests, from 0 to 1. */
  readonly budget: number;
  readonly maxBodyBytes: number;
}

export interface RetryPolicy {
  readonly settings: RetrySettings;
  readonly budget: RetryBudget;
}

/** What the requests to one upstream share. */
export interface UpstreamContext {
  readonly id: string;
  /** Replaced when targets from DNS change. */
  balancer: Balancer;
  readonly retry: RetryPolicy | undefined;
  readonly meter: UpstreamMeter | undefined;
  readonly pools: ConnectionPools;
  readonly limits: UpstreamLimits;
  readonly failures: FailureLog;
  readonly deadlines: Deadlines;
  /** From 0 up to 1. */
  readonly random: () => number;
}
