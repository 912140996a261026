import { Attachment } from '@conclave/core';
import type { LimitCheck } from './limit-check.ts';

/** To get grace, a key must have been admitted within this time before the outage. */
export const RECENT_MS = 60_000;

const holderOf = ({ preconditions }: LimitCheck): object => preconditions[0] ?? preconditions;

/** Tracks which keys may keep working during a store outage. A key's entry lives as long as its cached record. */
export class Grace {
  readonly #lengthMs: number;
  /**
   * When the store last confirmed the key. Once the key meets an outage, it is the end of its grace instead, so that a
   * partly working store cannot prolong that.
   */
  readonly #entries = new Attachment<number | { readonly endsAt: number }>();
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

  confirm(check: LimitCheck, now: number): void {
    // V8 stores a whole number without allocating.
    if (check.offline === 'grace') this.#entries.set(holderOf(check), Math.floor(now));
  }

  withdraw(check: LimitCheck): void {
    if (this.#entries.get(holderOf(check)) !== undefined) this.#entries.set(holderOf(check), undefined);
  }

  covers(check: LimitCheck, now: number): boolean {
    if (check.offline !== 'grace') return check.offline === 'always';
    const entry = this.#entries.get(holderOf(check));
    if (typeof entry !== 'number') return entry !== undefined && now < entry.endsAt;
    const since = this.#outageSince ?? now;
    const endsAt = since - entry <= RECENT_MS ? since + this.#lengthMs : -Infinity;
    this.#entries.set(holderOf(check), { endsAt });
    return now < endsAt;
  }
}
