import type { Steps } from './steps.ts';

const SLICE_MS = 4;

/** Each job does some work and returns whether it has finished. At most one job for each open request. */
const waiting: (() => boolean)[] = [];
let spentMs = 0;
let isPaused = false;

function work(): void {
  while (!isPaused && waiting.length > 0) {
    const next = waiting.shift() as () => boolean;
    if (!next()) waiting.push(next);
    if (spentMs < SLICE_MS) continue;
    isPaused = true;
    setImmediate(() => {
      isPaused = false;
      spentMs = 0;
      work();
    });
  }
}

/**
 * Like `inSlices`, for work that any client can trigger. All such work shares one slice, so that a thousand requests
 * block the event loop no longer than one does.
 */
export function inSharedSlices<Result>(steps: Steps<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    waiting.push(() => {
      const start = performance.now();
      try {
        let step = steps.next();
        while (!step.done && spentMs + performance.now() - start < SLICE_MS) step = steps.next();
        if (step.done) resolve(step.value);
        return step.done === true;
      } catch (error) {
        reject(error);
        return true;
      } finally {
        spentMs += performance.now() - start;
      }
    });
    work();
  });
}
