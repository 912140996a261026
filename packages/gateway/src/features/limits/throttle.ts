import { setTimeout as sleep } from 'node:timers/promises';
import { accessOf, type HookResult, REAUTHENTICATE, type RequestContext, Slot } from '../../pipeline/index.ts';

const MAX_HELD = 1000;

/** How often the request has been held. */
const holds = new Slot<number>();

/** Holds the requests to one API that are over their key's rate, where the key asks for that. */
export class Throttler {
  #held = 0;

  /** Undefined where the request is to be rejected. */
  hold(ctx: RequestContext): Promise<HookResult> | undefined {
    const throttle = accessOf(ctx)?.throttle;
    const count = holds.get(ctx) ?? 0;
    if (!throttle || count >= throttle.retries || this.#held >= MAX_HELD) return undefined;
    holds.set(ctx, count + 1);
    this.#held++;
    return sleep(throttle.waitMs).then(() => {
      this.#held--;
      // The key may have been deleted meanwhile.
      return REAUTHENTICATE;
    });
  }
}
