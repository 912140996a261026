import { period } from '../lib/format.ts';
import type { Options } from '../ui/form.tsx';

/** The usual periods in seconds, and the one that is set now. */
export function periodOptions(usual: readonly number[], current: number | undefined): Options {
  const all = new Set(current ? [...usual, current] : usual);
  return [...all].map((seconds) => [String(seconds), period({ period_seconds: seconds })]);
}
