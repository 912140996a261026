import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `probe` gives something truthy, and returns that. The deadline only bounds a failing test. */
export async function until(what, probe, ms = 60_000) {
  const start = performance.now();
  let lastError;
  while (performance.now() - start < ms) {
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      lastError = error;
    }
    // A long wait polls less often, and leaves the cores to what it waits for.
    await sleep(Math.min(100, 10 + (performance.now() - start) / 10));
  }
  throw new Error(`Not within ${ms} ms: ${what}`, { cause: lastError });
}
