import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** Both halves together. A larger one measures no faster, since little of a request outlives it. */
const YOUNG_BYTES = 16 * 1024 * 1024;
const OLD_GROWTH_PERCENT = 25;
/** More than a node with few definitions has at its start. What grows beyond it then is there to stay. */
const BARE_OLD_BYTES = 28 * 1024 * 1024;
const LOADING_GROWTH_PERCENT = 300;
const LOOK_MS = 100;
/** Under a sudden load the jobs of V8's middle compiler pile up, and malloc keeps their 20 to 40 MiB for good. */
const ONE_COMPILER = '--no-maglev';
const OWN_CHOICE = /--(?:(?:max|min)[-_]semi[-_]space|heap[-_]growing|maglev)/;

const isOwnChoice = (): boolean => OWN_CHOICE.test([...process.execArgv, process.env.NODE_OPTIONS].join(' '));

/** For a process whose command line is ours to write. */
export function smallHeapFlags(): string[] {
  const semiSpaceMiB = YOUNG_BYTES / 2 / 1024 / 1024;
  if (isOwnChoice()) return [];
  return [`--max-semi-space-size=${semiSpaceMiB}`, `--heap-growing-percent=${OLD_GROWTH_PERCENT}`, ONE_COMPILER];
}

/**
 * V8 sizes its heap by the machine's memory, and on a large one takes 128 MiB for young objects alone. The flag that
 * caps this works only on Node's command line, which is not ours to write. These two are read at each collection.
 * Gives the function to call once the definitions are loaded.
 */
export function keepHeapSmall(): () => void {
  let isLoading = true;
  let steered = '';
  function steer(): void {
    const spaces = getHeapSpaceStatistics();
    const sizeOf = (name: string): number => spaces.find(({ space_name }) => space_name === name)?.space_size ?? 0;
    const youngGrowth = sizeOf('new_space') <= YOUNG_BYTES / 2 ? 2 : 1;
    const oldGrowth = isLoading && sizeOf('old_space') > BARE_OLD_BYTES ? LOADING_GROWTH_PERCENT : OLD_GROWTH_PERCENT;
    const flags = `--semi-space-growth-factor=${youngGrowth} --heap-growing-percent=${oldGrowth}`;
    if (flags !== steered) setFlagsFromString(flags);
    steered = flags;
  }
  if (isOwnChoice()) return () => {};
  setFlagsFromString(`--semi-space-growth-factor=1 --heap-growing-percent=${OLD_GROWTH_PERCENT}`);
  setInterval(steer, LOOK_MS).unref();
  return () => {
    isLoading = false;
    // No sooner, since that compiler shortens the loading of many definitions by a sixth.
    setFlagsFromString(ONE_COMPILER);
  };
}
