import type { ERROR_STATUSES } from './generated/tables.ts';

/** A code of the error catalogue, or `unreachable` where no node gave one. A later release may send others. */
export type ErrorCode = keyof typeof ERROR_STATUSES | 'unreachable';

/** A request to one node that brought no usable response. */
export interface FailedAttempt {
  /** The node's URL, as it was given. */
  readonly url: string;
  /** `unavailable` is a 503 of the admin API. */
  readonly reason: 'not_sent' | 'no_response' | 'timeout' | 'cut_off' | 'not_admin_api' | 'unavailable';
  readonly message: string;
  readonly status?: number;
  readonly code?: ErrorCode;
}

export interface ErrorDetails {
  readonly status?: number;
  readonly outcomeUnknown?: boolean;
  readonly attempts?: readonly FailedAttempt[];
}

/** No message holds the request's path, body or credential, since any of them may hold a key. */
export class ClientError extends Error {
  override readonly name = 'ClientError';
  readonly code: ErrorCode;
  /** That of the response which had the code. */
  readonly status: number | undefined;
  /** The request is a write, and may or may not have been made. */
  readonly outcomeUnknown: boolean;
  /** The attempts that failed before the call ended, in order. */
  readonly attempts: readonly FailedAttempt[];
  /** The message, without the words on an unknown outcome. */
  readonly reason: string;

  constructor(code: ErrorCode, reason: string, { status, outcomeUnknown = false, attempts = [] }: ErrorDetails = {}) {
    super(outcomeUnknown ? `${reason.replace(/\.$/, '')}. The change may or may not have been made` : reason);
    this.code = code;
    this.status = status;
    this.outcomeUnknown = outcomeUnknown;
    this.attempts = attempts;
    this.reason = reason;
  }
}

/** Whether `error` is a `ClientError`, and has one of the codes if any are given. */
export function isClientError(error: unknown, ...codes: ErrorCode[]): error is ClientError {
  return error instanceof ClientError && (codes.length === 0 || codes.includes(error.code));
}

/** A `fetch` of your own throws this for a request of which nothing has left, so that any write may go to another node. */
export class NotSentError extends Error {
  override readonly name = 'NotSentError';
}
