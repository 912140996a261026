/** A signal that repeats this soon is a duplicate, forwarded by a parent such as npm. */
const ECHO_MS = 1000;

/** Resolves with the first signal to stop. A later one ends the process without waiting for the drain. */
export function stopSignal(signals: readonly NodeJS.Signals[] = ['SIGTERM', 'SIGINT']): Promise<NodeJS.Signals> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    // A process that was forked, as the demo's nodes are, does not outlive its parent.
    if (process.connected) process.once('disconnect', () => resolve('SIGHUP'));
    for (const signal of signals) {
      process.on(signal, () => {
        firstAt ??= performance.now();
        if (performance.now() - firstAt > ECHO_MS) process.exit(1);
        resolve(signal);
      });
    }
  });
}
