import { pace } from './pace.ts';

const SLICE_MS = 4;

/** Work that may be long. It yields wherever it can be paused, and the caller decides whether to pause it. */
export type Steps<Result> = Generator<void, Result, void>;

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Lets requests and heartbeats have their turn every few milliseconds. Short work is never paused. */
export async function inSlices<Result>(steps: Steps<Result>): Promise<Result> {
  const pause = pace();
  for (let until = performance.now() + SLICE_MS; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < until) continue;
    await pause();
    until = performance.now() + SLICE_MS;
  }
}

/** As `Array.from(items, make)`, with a step for each item. */
export function* mapSteps<Item, Result>(
  items: Iterable<Item>,
  make: (item: Item, at: number) => Result,
): Steps<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(make(item, results.length));
    yield;
  }
  return results;
}

/** For work that cannot be paused, where steps are expected. */
export function* inOneStep<Result>(work: () => Result): Steps<Result> {
  yield;
  return work();
}
