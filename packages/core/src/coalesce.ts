/**
 * Runs `work` one at a time. Each call resolves after a run that began after that call, so a burst of calls costs two
 * runs and the last one is never lost.
 */
export function coalesce<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let running: Promise<Result> | undefined;
  let waiting: Promise<Result> | undefined;

  function start(): Promise<Result> {
    waiting = undefined;
    running = work().finally(() => {
      running = undefined;
    });
    return running;
  }

  return () => {
    if (waiting) return waiting;
    if (!running) return start();
    waiting = running.then(start, start);
    return waiting;
  };
}
