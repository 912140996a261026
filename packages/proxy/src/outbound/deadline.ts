import { performance } from 'node:perf_hooks';
import { type Indexed, IndexedSet } from '@conclave/core';

export interface Expiring {
  expired(): void;
}

/** Deadlines are swept this often, and a deadline that is nearly due gets a timer of its own. */
const SWEEP_MS = 250;

/**
 * A deadline that moves often, and is usually cleared long before it is due. Moving and clearing touch no timer: the
 * deadline waits in a set that `Deadlines` sweeps.
 */
export class Deadline implements Indexed {
  index = -1;
  readonly #all: Deadlines;
  readonly #owner: Expiring;
  #timer: NodeJS.Timeout | undefined;
  #dueAt = 0;

  constructor(all: Deadlines, owner: Expiring) {
    this.#all = all;
    this.#owner = owner;
  }

  get dueAt(): number {
    return this.#dueAt;
  }

  set(now: number, afterMs: number): void {
    const isSooner = now + afterMs < this.#dueAt;
    this.#dueAt = now + afterMs;
    if (this.index < 0) this.#all.add(this);
    if (isSooner && this.#timer) this.#stopTimer();
    this.watch(now);
  }

  clear(): void {
    if (this.index >= 0) this.#all.remove(this);
    if (this.#timer) this.#stopTimer();
  }

  watch(now: number): void {
    const leftMs = this.#dueAt - now;
    if (leftMs <= 2 * SWEEP_MS) this.#timer ??= setTimeout(() => this.#check(), Math.max(0, Math.ceil(leftMs)));
  }

  #check(): void {
    const now = performance.now();
    this.#timer = undefined;
    if (now < this.#dueAt) this.watch(now);
    else {
      this.clear();
      this.#owner.expired();
    }
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}

/** The deadlines that are set. The sweep runs only while there are any. */
export class Deadlines {
  readonly #set = new IndexedSet<Deadline>();
  #sweep: NodeJS.Timeout | undefined;

  add(deadline: Deadline): void {
    this.#set.add(deadline);
    this.#sweep ??= setInterval(() => this.#look(), SWEEP_MS).unref();
  }

  remove(deadline: Deadline): void {
    this.#set.delete(deadline);
  }

  #look(): void {
    const now = performance.now();
    for (const deadline of this.#set.items) deadline.watch(now);
    if (this.#set.size > 0) return;
    clearInterval(this.#sweep);
    this.#sweep = undefined;
  }
}
