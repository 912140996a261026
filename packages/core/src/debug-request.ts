import type { ErrorCode } from './errors/index.ts';
import type { PluginSpan } from './observer.ts';

/** A request that an operator has a node run through its own pipeline, to see what happens. */
export interface DebugRequest {
  readonly method: string;
  /** With its query. */
  readonly path: string;
  readonly host: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
  readonly clientAddress: string;
  /** For the whole response, with its body. */
  readonly timeoutMs?: number;
}

export interface DebugResponse {
  readonly status: number;
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body: string;
  /** The response was longer, or lasted longer, than a debug request allows. */
  readonly truncated: boolean;
  /** `cut_off`: it broke off by itself. The two limits are those of a debug request. */
  readonly body_end: 'complete' | 'cut_off' | 'size_limit' | 'time_limit';
  /** Where the status and headers came from. */
  readonly source: 'upstream' | 'cache' | 'gateway';
  readonly result: 'responded' | 'rejected' | 'failed';
  readonly code: ErrorCode | null;
  readonly upstream: string | null;
  readonly duration_ms: number;
}

export interface DebugStep {
  readonly stage: string;
  readonly outcome: 'passed' | 'refused' | 'answered' | 'not_reached';
}

/** One call of a plugin's hook. */
export interface DebugPluginCall extends Pick<PluginSpan, 'hook' | 'result'> {
  readonly name: string;
  readonly duration_ms: number;
  readonly error: string | null;
}

/** The path that a request took through the pipeline. */
export interface DebugTrace {
  /** The API that the steps belong to: after an internal redirect, its target. */
  readonly api: string | null;
  readonly key: string | null;
  readonly steps: readonly DebugStep[];
  readonly plugins: readonly DebugPluginCall[];
  /** What rejected the request, in words. */
  readonly rule: string | null;
}

export type DebugResult = DebugResponse & DebugTrace;
