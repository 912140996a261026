/** Six sums, and then the histogram of latency: a bucket and its count, for each bucket that is not empty. */
export type Sums = number[];

export const REQUESTS = 0;
export const BYTES_IN = 1;
export const BYTES_OUT = 2;
export const TOTAL_MICROS = 3;
export const UPSTREAM_MICROS = 4;
/** The requests that went to an upstream. */
export const FORWARDED = 5;
const HISTOGRAM = 6;

const FIRST_BOUND_MICROS = 62.5;
/** So a bucket's bounds are 19% apart. */
const BUCKETS_PER_DOUBLING = 4;

export const noSums = (): Sums => [0, 0, 0, 0, 0, 0];

/** With room for one bucket. A list that has to grow takes three times the memory, and most keys need no more. */
export const noSumsBut = (bucket: number): Sums => [0, 0, 0, 0, 0, 0, bucket, 0];

export function bucketOf(micros: number): number {
  return micros <= FIRST_BOUND_MICROS ? 0 : Math.ceil(Math.log2(micros / FIRST_BOUND_MICROS) * BUCKETS_PER_DOUBLING);
}

export function upperBoundMs(bucket: number): number {
  return bucket < 0 ? 0 : (FIRST_BOUND_MICROS * 2 ** (bucket / BUCKETS_PER_DOUBLING)) / 1000;
}

export function bump(sums: Sums, index: number, amount: number): void {
  sums[index] = (sums[index] as number) + amount;
}

export function countInBucket(sums: Sums, bucket: number, count: number): void {
  let at = HISTOGRAM;
  while (at < sums.length && sums[at] !== bucket) at += 2;
  if (at < sums.length) bump(sums, at + 1, count);
  else sums.push(bucket, count);
}

export function addSums(sums: Sums, more: Readonly<Sums>): void {
  for (let at = 0; at < HISTOGRAM; at++) bump(sums, at, more[at] as number);
  for (let at = HISTOGRAM; at < more.length; at += 2) countInBucket(sums, more[at] as number, more[at + 1] as number);
}

/** The buckets in order. */
export function histogramOf(sums: Readonly<Sums>): [bucket: number, count: number][] {
  const pairs: [number, number][] = [];
  for (let at = HISTOGRAM; at < sums.length; at += 2) pairs.push([sums[at] as number, sums[at + 1] as number]);
  return pairs.sort(([a], [b]) => a - b);
}
