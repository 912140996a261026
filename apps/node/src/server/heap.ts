import { getHeapSpaceStatistics, getHeapStatistics, type HeapSpaceInfo, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Both semi-spaces together. A larger young heap measures no faster, since little outlives a request. */
const YOUNG_BYTES = 16 * 1024 * 1024;
/** More makes full collections rarer, but brings a loaded node close to 150 MiB. */
const OLD_GROWTH_PERCENT = 30;
/** A large heap that has stopped growing, as with 100,000 keys in use, gets less room, and more full collections. */
const [LARGE_OLD_BYTES, STEADY_GROWTH_PERCENT] = [64 * 1024 * 1024, 10];
const POLLS_PER_WINDOW = 40;
/** Up to here, a full collection takes some tens of milliseconds. */
const QUICKLY_COLLECTED_BYTES = 64 * 1024 * 1024;
const POLL_MS = 100;
/** Under a sudden load the jobs of V8's middle compiler pile up, and malloc keeps their 20 to 40 MiB permanently. */
const ONE_COMPILER = '--no-maglev';
/** Otherwise whatever is made where a cached object once was goes straight to the old generation, and needs a full collection. */
const NO_PRETENURING = '--no-allocation-site-pretenuring';
const OWN_CHOICE = /--(?:(?:max|min)[-_]semi[-_]space|heap[-_]growing|maglev)/;

const isOwnChoice = (): boolean => OWN_CHOICE.test([...process.execArgv, process.env.NODE_OPTIONS].join(' '));

/** V8 flags for a worker, whose command line we control. */
export function smallHeapFlags(): string[] {
  const semiSpaceMiB = YOUNG_BYTES / 2 / 1024 / 1024;
  if (isOwnChoice()) return [];
  return [
    `--max-semi-space-size=${semiSpaceMiB}`,
    `--heap-growing-percent=${OLD_GROWTH_PERCENT}`,
    ONE_COMPILER,
    NO_PRETENURING,
  ];
}

const spaceOf = (name: string): HeapSpaceInfo | undefined =>
  getHeapSpaceStatistics().find(({ space_name }) => space_name === name);

/** The least that the old generation held in a window stands for what is alive. */
function capOldHeap(): void {
  let [polls, least, leastBefore] = [0, Infinity, 0];
  setFlagsFromString(`--heap-growing-percent=${OLD_GROWTH_PERCENT}`);
  setInterval(() => {
    least = Math.min(least, spaceOf('old_space')?.space_used_size ?? 0);
    if (++polls % POLLS_PER_WINDOW !== 0) return;
    const isSteady = least > LARGE_OLD_BYTES && least < leastBefore * (1 + STEADY_GROWTH_PERCENT / 100);
    setFlagsFromString(`--heap-growing-percent=${isSteady ? STEADY_GROWTH_PERCENT : OLD_GROWTH_PERCENT}`);
    [least, leastBefore] = [Infinity, least];
  }, POLL_MS).unref();
}

function capYoungHeap(): void {
  let factor = 1;
  setFlagsFromString(`--semi-space-growth-factor=${factor}`);
  setInterval(() => {
    const wanted = (spaceOf('new_space')?.space_size ?? 0) <= YOUNG_BYTES / 2 ? 2 : 1;
    if (wanted !== factor) setFlagsFromString(`--semi-space-growth-factor=${wanted}`);
    factor = wanted;
  }, POLL_MS).unref();
}

function collectNow(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}

/**
 * V8 sizes its heap by the machine's memory, and on a large machine takes 128 MiB for young objects alone. The flags
 * that cap the heap work only on Node's command line, which we do not control, but the growth flags are read at each
 * collection. Returns the function to call once the definitions are loaded.
 */
export function keepHeapSmall(): () => void {
  if (isOwnChoice()) return () => {};
  capYoungHeap();
  setFlagsFromString(NO_PRETENURING);
  return () => {
    // Only now, since Maglev shortens the loading of many definitions by a sixth.
    setFlagsFromString(ONE_COMPILER);
    capOldHeap();
    // The heap limit that V8 chose during loading would otherwise last until the next full collection.
    if (getHeapStatistics().used_heap_size <= QUICKLY_COLLECTED_BYTES) collectNow();
  };
}
