import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const PAUSE_MS = 1;
const HURRY_AFTER_MS = 400;

/** Awaited between the slices of one piece of background work. */
export type Pause = () => Promise<void>;

/**
 * A request takes several turns of the event loop, and would wait behind a slice in each. With a pause between slices,
 * a request meets one slice at most. After `hurryAfterMs` the work is behind, and runs in every turn.
 */
export function pace(hurryAfterMs: number = HURRY_AFTER_MS): Pause {
  const hurryAt = performance.now() + hurryAfterMs;
  return () => (performance.now() < hurryAt ? sleep(PAUSE_MS) : nextTurn());
}
