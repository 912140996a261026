import type { Logger } from '@conclave/core';
import { pino } from 'pino';

/** One JSON object for each line of standard output. */
export function createLogger(level: string): Logger {
  return pino({
    level: level || 'info',
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label) => ({ level: label }) },
  });
}
