/** A count for each of `BOUNDS_MS`, one for the rest, and last the sum in milliseconds. */
export type Histogram = number[];

export const BOUNDS_MS = [0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000] as const;

const SUM = BOUNDS_MS.length + 1;

export const emptyHistogram = (): Histogram => Array.from({ length: SUM + 1 }, () => 0);

export function observe(histogram: Histogram, ms: number): void {
  let at = 0;
  while (at < BOUNDS_MS.length && ms > (BOUNDS_MS[at] as number)) at++;
  histogram[at] = (histogram[at] as number) + 1;
  histogram[SUM] = (histogram[SUM] as number) + ms;
}
