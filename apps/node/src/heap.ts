import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** Both halves together. A larger one measures no faster, since little of a request outlives it. */
const YOUNG_BYTES = 16 * 1024 * 1024;
const OLD_GROWTH_PERCENT = 25;
const LOOK_MS = 100;
const OWN_CHOICE = /--(?:(?:max|min)[-_]semi[-_]space|heap[-_]growing)/;

const isOwnChoice = (): boolean => OWN_CHOICE.test([...process.execArgv, process.env.NODE_OPTIONS].join(' '));

/** For a process whose command line is ours to write. */
export function smallHeapFlags(): string[] {
  const semiSpaceMiB = YOUNG_BYTES / 2 / 1024 / 1024;
  return isOwnChoice() ? [] : [`--max-semi-space-size=${semiSpaceMiB}`, `--heap-growing-percent=${OLD_GROWTH_PERCENT}`];
}

/**
 * V8 sizes its heap by the machine's memory, and on a large one takes 128 MiB for young objects alone. The flag that
 * caps this works only on Node's command line, which is not ours to write. These two are read at each collection.
 */
export function keepHeapSmall(): void {
  if (isOwnChoice()) return;
  let growth = 0;
  function steer(): void {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
    const wanted = young && young.space_size <= YOUNG_BYTES / 2 ? 2 : 1;
    if (wanted !== growth) setFlagsFromString(`--semi-space-growth-factor=${wanted}`);
    growth = wanted;
  }
  setFlagsFromString(`--heap-growing-percent=${OLD_GROWTH_PERCENT}`);
  setFlagsFromString('--semi-space-growth-factor=1');
  setInterval(steer, LOOK_MS).unref();
}
