/** A slot that has given no TRYAGAIN for this long has arrived. */
const QUIET_MS = 1000;

/**
 * While a slot is moved key by key, Redis runs no command that names several keys, unless all are on one side. Calls
 * wait for that to end, but only for the move's first `timeoutMs`, since whole batches wait with them.
 */
export class SlotMoves {
  readonly #timeoutMs: number;
  readonly #moves = new Map<number, { readonly since: number; lastAt: number }>();

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  /** Call at each TRYAGAIN. */
  isWorthWaiting(slot: number): boolean {
    const now = performance.now();
    const known = this.#moves.get(slot);
    const move = known && now - known.lastAt < QUIET_MS ? known : { since: now, lastAt: now };
    move.lastAt = now;
    this.#moves.set(slot, move);
    return now - move.since < this.#timeoutMs;
  }
}
