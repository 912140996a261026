import type { Call } from '../../call.ts';

const MAX_HELD = 1000;

/** Holds the requests to one API that are over their key's rate, where the key asks for that. */
export class Throttler {
  #held = 0;

  /** False where the request is to be refused. */
  hold(call: Call): boolean {
    const throttle = call.access?.throttle;
    if (!throttle || call.throttled >= throttle.retries || this.#held >= MAX_HELD) return false;
    call.throttled++;
    this.#held++;
    setTimeout(() => {
      this.#held--;
      // The key may have been deleted meanwhile.
      call.doubtGrant();
    }, throttle.waitMs);
    return true;
  }
}
