import { type Logger, messageOf } from '@conclave/core';

/** Logs what was thrown on a request's behalf. */
export function reportCrash(logger: Logger, error: unknown): void {
  const stack = error instanceof Error ? error.stack : undefined;
  logger.error({ cause: messageOf(error), stack }, 'Handling a request failed');
}
