// How long the check of a value may run. A compiled schema cannot be paused, so on the event loop it is given up
// instead.
import type { Steps } from '@conclave/core';

/** The check would hold the event loop for too long. It belongs in a thread. */
export class OverBudget extends Error {}

export interface CheckBudget {
  /** For one run of a schema over a value. Beyond it, the check throws `OverBudget`. */
  readonly runMs: number;
  /** For a run that meets a pattern which backtracks. */
  readonly backtrackingMs: number;
}

export const ON_EVENT_LOOP: CheckBudget = { runMs: 5, backtrackingMs: 10 };
export const OFF_EVENT_LOOP: CheckBudget = { runMs: Infinity, backtrackingMs: 50 };

/** The clock is read once in this many subschemas, and not at all for a small value. */
const TICKS_PER_LOOK = 8;
const FREE_TICKS = 8;
/** The length of a text times the size of a pattern's program. RE2 takes up to 10 ms for this much. */
const MAX_MATCH_STEPS = 300_000;
const STEPS_PER_TICK = 1000;

const OVER_BUDGET = new OverBudget();

let budget = OFF_EVENT_LOOP;
let ticksLeft = 0;
let endsAt: number | undefined;

export const currentBudget = (): CheckBudget => budget;

/** The checks that `steps` makes have this budget. */
export function* withBudget<Result>(given: CheckBudget, steps: Steps<Result>): Steps<Result> {
  for (;;) {
    let step: IteratorResult<void, Result>;
    budget = given;
    try {
      step = steps.next();
    } finally {
      budget = OFF_EVENT_LOOP;
    }
    if (step.done) return step.value;
    yield;
  }
}

export function beginRun(): void {
  ticksLeft = budget.runMs === Infinity ? Infinity : FREE_TICKS;
  endsAt = undefined;
}

export function tick(count = 1): void {
  ticksLeft -= count;
  if (ticksLeft > 0) return;
  ticksLeft = TICKS_PER_LOOK;
  const now = performance.now();
  endsAt ??= now + budget.runMs;
  if (now > endsAt) throw OVER_BUDGET;
}

/** Comes before work that cannot be stopped and may be long. */
export function leaveEventLoop(): void {
  if (budget.runMs !== Infinity) throw OVER_BUDGET;
}

export function isQuickMatch(length: number, programSize: number): boolean {
  return length * programSize <= MAX_MATCH_STEPS;
}

export function beforeMatch(length: number, programSize: number): void {
  if (!isQuickMatch(length, programSize)) leaveEventLoop();
  tick(1 + (length * programSize) / STEPS_PER_TICK);
}
