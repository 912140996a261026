import { z } from 'zod';
import { group, text } from './fields.ts';

const HOUR = 3600;

export const consoleFields = {
  console: group({
    hostname: text("A host name for the console and the admin API, on the admin API's port. It proxies nothing"),
    session_seconds: z
      .int()
      .min(1)
      .max(30 * 24 * HOUR)
      .default(12 * HOUR)
      .describe('How long a sign-in to the console lasts'),
  }),
};
