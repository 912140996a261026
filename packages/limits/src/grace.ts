import type { LimitCheck } from './limit-check.ts';

/** To get grace, a key must have been admitted within this time before the outage. */
export const RECENT_MS = 60_000;

interface GraceEntry {
  confirmedAt: number;
  /** Fixed when the key first meets an outage, so that a partly working store cannot prolong the grace. */
  endsAt: number | undefined;
}

/** Tracks which keys may keep working during a store outage. A key's entry lives as long as its cached record. */
export class Grace {
  readonly #lengthMs: number;
  readonly #entries = new WeakMap<LimitCheck['preconditions'], GraceEntry>();
  #outageSince: number | undefined;

  constructor(lengthMs: number) {
    this.#lengthMs = lengthMs;
  }

  storeResponded(): void {
    this.#outageSince = undefined;
  }

  storeFailed(askedAt: number): void {
    this.#outageSince ??= askedAt;
  }

  confirm({ preconditions, offline }: LimitCheck, now: number): void {
    if (offline !== 'grace') return;
    const entry = this.#entries.get(preconditions);
    if (!entry) this.#entries.set(preconditions, { confirmedAt: now, endsAt: undefined });
    else {
      entry.confirmedAt = now;
      entry.endsAt = undefined;
    }
  }

  withdraw({ preconditions }: LimitCheck): void {
    this.#entries.delete(preconditions);
  }

  covers({ preconditions, offline }: LimitCheck, now: number): boolean {
    if (offline !== 'grace') return offline === 'always';
    const entry = this.#entries.get(preconditions);
    if (!entry) return false;
    const since = this.#outageSince ?? now;
    entry.endsAt ??= since - entry.confirmedAt <= RECENT_MS ? since + this.#lengthMs : -Infinity;
    return now < entry.endsAt;
  }
}
