import { type Logger, messageOf } from '@conclave/core';

/** Logs an unexpected error from the handling of a request. */
export function reportCrash(logger: Logger, error: unknown): void {
  const stack = error instanceof Error ? error.stack : undefined;
  logger.error({ cause: messageOf(error), stack }, 'Handling a request failed');
}
