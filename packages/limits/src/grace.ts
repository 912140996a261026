import type { Ticket } from './ticket.ts';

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
  readonly #passes = new WeakMap<Ticket['guards'], Pass>();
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

  confirm({ guards, offline }: Ticket, now: number): void {
    if (offline !== 'grace') return;
    const pass = this.#passes.get(guards);
    if (!pass) this.#passes.set(guards, { confirmedAt: now, endsAt: undefined });
    else {
      pass.confirmedAt = now;
      pass.endsAt = undefined;
    }
  }

  withdraw({ guards }: Ticket): void {
    this.#passes.delete(guards);
  }

  covers({ guards, offline }: Ticket, now: number): boolean {
    if (offline !== 'grace') return offline === 'always';
    const pass = this.#passes.get(guards);
    if (!pass) return false;
    const since = this.#outageSince ?? now;
    pass.endsAt ??= since - pass.confirmedAt <= RECENT_MS ? since + this.#lengthMs : -Infinity;
    return now < pass.endsAt;
  }
}
