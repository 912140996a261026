import type { Balance, Claim, Limit, Reservation, Store, Verdict } from '@conclave/store';

const AT_ONCE = 200;
const MAX_WAITING = 100_000;

export interface Settlement {
  readonly limits: readonly Limit[];
  reservation: Reservation;
  /** Gets the balances after it, unless an earlier try had already reached the store. */
  readonly onSettled?: ((balances: readonly Balance[]) => void) | undefined;
}

export function claimOf({ limits, reservation }: Pick<Settlement, 'limits' | 'reservation'>): Claim {
  return { preconditions: [], limits, count: 1, reservation };
}

/** Sends the settlements of one turn of the event loop together, and keeps each until the store has taken it. */
export class Settlements {
  readonly #store: Store;
  #turn: Settlement[] = [];
  #failed: Settlement[] = [];
  #size = 0;
  #isStoreDown = false;

  constructor(store: Store) {
    this.#store = store;
  }

  get size(): number {
    return this.#size;
  }

  get isFull(): boolean {
    return this.#size >= MAX_WAITING;
  }

  add(settlement: Settlement): void {
    this.#size++;
    if (this.#isStoreDown) {
      // Unsent, it cannot have been settled. So it is charged even by a store that has lost the reservation.
      settlement.reservation = { ...settlement.reservation, isUnconfirmed: true };
      this.#failed.push(settlement);
    } else if (this.#turn.push(settlement) === 1) setImmediate(() => this.#sendTurn());
  }

  /** Stops at the first call that fails. */
  async retry(): Promise<void> {
    for (let left = this.#failed.length; left > 0; left -= AT_ONCE) {
      await this.#send(this.#failed.splice(0, Math.min(left, AT_ONCE)));
      if (this.#isStoreDown) return;
    }
  }

  #sendTurn(): void {
    const turn = this.#turn;
    this.#turn = [];
    while (turn.length > 0) void this.#send(turn.splice(0, AT_ONCE));
  }

  async #send(batch: readonly Settlement[]): Promise<void> {
    if (batch.length === 0) return;
    const verdicts = await this.#store.admit(batch.map(claimOf)).catch((): Verdict[] => []);
    this.#isStoreDown = verdicts.length === 0;
    for (const [at, settlement] of batch.entries()) {
      const verdict = verdicts[at];
      if (verdict?.outcome === 'judged') {
        this.#size--;
        settlement.onSettled?.(verdict.balances);
      } else {
        settlement.reservation = { ...settlement.reservation, mayBeSettled: !settlement.reservation.isUnconfirmed };
        this.#failed.push(settlement);
      }
    }
  }
}
