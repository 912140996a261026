import type { ErrorCode } from './errors/index.ts';

/** A request that an operator has a node make of itself. */
export interface DebugRequest {
  readonly method: string;
  /** With its query. */
  readonly path: string;
  readonly host: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
  readonly clientAddress: string;
}

export interface DebugResponse {
  readonly status: number;
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body: string;
  /** The answer was longer, or lasted longer, than a trial waits for. */
  readonly truncated: boolean;
  readonly code: ErrorCode | null;
  readonly upstream: string | null;
  readonly duration_ms: number;
}

export interface DebugStep {
  readonly stage: string;
  readonly outcome: 'passed' | 'refused' | 'answered' | 'not_reached';
}

/** The way that a request has taken through the stages. */
export interface DebugTrace {
  /** Whose stages these are: after a loop, the API that was looped to. */
  readonly api: string | null;
  readonly key: string | null;
  readonly steps: readonly DebugStep[];
  /** What refused the request, in words. */
  readonly rule: string | null;
}

export type DebugResult = DebugResponse & DebugTrace;
