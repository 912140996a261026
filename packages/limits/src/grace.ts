import type { LimitCheck } from './ticket.ts';

/** A key must have been admitted this shortly before an outage. */
export const RECENT_MS = 60_000;

interface Pass {
  confirmedAt: number;
  /** Fixed when the key first meets an outage, so that a store which answers only in part cannot prolong it. */
  endsAt: number | undefined;
}

/** Knows which keys may go on while the store does not answer. A key's entry lives as long as its cached record. */
export class Grace {
  readonly #lengthMs: number;
  readonly #passes = new WeakMap<LimitCheck['preconditions'], Pass>();
  #outageSince: number | undefined;

  constructor(lengthMs: number) {
    this.#lengthMs = lengthMs;
  }

  storeAnswered(): void {
    this.#outageSince = undefined;
  }

  storeFailed(askedAt: number): void {
    this.#outageSince ??= askedAt;
  }

  confirm({ preconditions, offline }: LimitCheck, now: number): void {
    if (offline !== 'grace') return;
    const pass = this.#passes.get(preconditions);
    if (!pass) this.#passes.set(preconditions, { confirmedAt: now, endsAt: undefined });
    else {
      pass.confirmedAt = now;
      pass.endsAt = undefined;
    }
  }

  withdraw({ preconditions }: LimitCheck): void {
    this.#passes.delete(preconditions);
  }

  covers({ preconditions, offline }: LimitCheck, now: number): boolean {
    if (offline !== 'grace') return offline === 'always';
    const pass = this.#passes.get(preconditions);
    if (!pass) return false;
    const since = this.#outageSince ?? now;
    pass.endsAt ??= since - pass.confirmedAt <= RECENT_MS ? since + this.#lengthMs : -Infinity;
    return now < pass.endsAt;
  }
}
