import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `probe` gives something truthy, and returns that. The deadline only bounds a failing test. */
export async function until(what, probe, ms = 30_000) {
  const deadline = performance.now() + ms;
  let fault;
  while (performance.now() < deadline) {
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      fault = error;
    }
    await sleep(10);
  }
  throw new Error(`Not within ${ms} ms: ${what}`, { cause: fault });
}
