import { MAX_TIMER_MS } from '../settings.ts';

export interface Expiring {
  expired(): void;
}

/** A deadline that moves often. Putting it off costs no work on a timer, which only checks it when it fires. */
export class Deadline {
  readonly #owner: Expiring;
  #timer: NodeJS.Timeout | undefined;
  #firesAt = Number.POSITIVE_INFINITY;
  #dueAt = 0;

  constructor(owner: Expiring) {
    this.#owner = owner;
  }

  set(now: number, afterMs: number): void {
    this.#dueAt = now + afterMs;
    if (this.#dueAt >= this.#firesAt) return;
    clearTimeout(this.#timer);
    const waitMs = Math.min(Math.ceil(afterMs), MAX_TIMER_MS);
    this.#firesAt = now + waitMs;
    this.#timer = setTimeout(Deadline.#check, waitMs, this);
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#firesAt = Number.POSITIVE_INFINITY;
  }

  static #check(deadline: Deadline): void {
    const now = performance.now();
    deadline.#firesAt = Number.POSITIVE_INFINITY;
    if (now < deadline.#dueAt) deadline.set(now, deadline.#dueAt - now);
    else deadline.#owner.expired();
  }
}
