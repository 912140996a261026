import { setTimeout as sleep } from 'node:timers/promises';

const MAX_WAITING = 10_000;
const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 100;

/** Requests that wait for room on a counter. Only the first of each queue asks the store, however many there are. */
export class WaitQueues {
  /** By counter. Resolves when the last request in the queue has left it. */
  readonly #ends = new Map<string, Promise<void>>();
  #waiting = 0;

  get isFull(): boolean {
    return this.#waiting >= MAX_WAITING;
  }

  /** Calls `attempt`, at least once, until it gives true or the time is up. */
  async wait(counter: string, waitMs: number, attempt: () => Promise<boolean>): Promise<void> {
    const endsAt = performance.now() + waitMs;
    const earlier = this.#ends.get(counter);
    let leave = (): void => {};
    const end = new Promise<void>((resolve) => (leave = resolve)).then(() => earlier);
    this.#ends.set(counter, end);
    void end.then(() => this.#ends.get(counter) === end && this.#ends.delete(counter));
    this.#waiting++;
    try {
      await (earlier ? within(earlier, waitMs) : sleep(FIRST_PAUSE_MS));
      for (let pauseMs = FIRST_PAUSE_MS; !(await attempt()) && performance.now() < endsAt; pauseMs *= 2)
        await sleep(Math.max(0, Math.min(pauseMs, LONGEST_PAUSE_MS, endsAt - performance.now())));
    } finally {
      this.#waiting--;
      leave();
    }
  }
}

function within(event: Promise<void>, ms: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    void event.then(() => resolve(clearTimeout(timer)));
  });
}
