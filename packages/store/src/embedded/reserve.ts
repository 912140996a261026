// Reserves, renews and settles. `../redis/reserve.ts` has the same in Lua, and the contract suite tests both.
import { type Cost, NO_COST, type Unit } from '@conclave/core';
import type { Balance, Limit, Reservation, Verdict } from '../port.ts';
import {
  LEASE_MS,
  leasesName,
  PERIOD_TOLERANCE_MS,
  RESERVATION_TTL_MS,
  reservationName,
  SETTLED,
} from '../reservations.ts';
import { type Meter, meterOf } from './meters.ts';
import type { Tables } from './tables.ts';

const numbersIn = (text: string | undefined): number[] => text?.split(' ').map(Number).slice(1) ?? [];

/** One limit of a claim, with its open reservations. */
class Counter {
  readonly limit: Limit;
  readonly unit: Unit;
  /** What the reservation has on it now, and what it is to have. */
  held = 0;
  amount = 0;
  /** The reservation was made in a period that has ended, so nothing is charged or given back. */
  hasLapsed = false;
  readonly #tables: Tables;
  readonly #now: number;
  readonly #meter: Meter | undefined;
  readonly #leases = new Map<number, number>();
  #leasesChanged = false;

  constructor(tables: Tables, limit: Limit, now: number) {
    this.limit = limit;
    this.unit = limit.unit ?? 'requests';
    this.#tables = tables;
    this.#now = now;
    this.#meter = limit.kind === 'in_flight' ? undefined : meterOf(tables, limit, now);
    const [endsAt = -1, ...pairs] = limit.kind === 'rate' ? [] : numbersIn(tables.get(leasesName(limit.key), now)?.[0]);
    for (let at = 0; this.isInPeriod(endsAt) && at < pairs.length; at += 2)
      if ((pairs[at] as number) > now) this.#leases.set(pairs[at] as number, pairs[at + 1] as number);
  }

  get endsAt(): number {
    return this.#meter?.endsAt ?? 0;
  }

  get reserved(): number {
    return [...this.#leases.values()].reduce((sum, amount) => sum + amount, 0);
  }

  /** Without this reservation. */
  get room(): number {
    return this.hasLapsed ? this.held : (this.#meter?.room ?? this.limit.max - this.reserved) + this.held;
  }

  isInPeriod(endsAt: number): boolean {
    return endsAt === 0
      ? this.endsAt === 0
      : endsAt > this.#now && Math.abs(endsAt - this.endsAt) < PERIOD_TOLERANCE_MS;
  }

  lease(endsAt: number, amount: number): void {
    if (this.limit.kind === 'rate' || this.hasLapsed || amount === 0) return;
    const total = (this.#leases.get(endsAt) ?? 0) + amount;
    if (total > 0) this.#leases.set(endsAt, total);
    else this.#leases.delete(endsAt);
    this.#leasesChanged = true;
  }

  /** Charges the difference between `amount` and `held`. */
  write(since: number, wanted: number): Balance {
    const meter = this.#meter;
    const { key, max } = this.limit;
    if (this.#leasesChanged)
      this.#tables.set(
        leasesName(key),
        [1, this.endsAt, ...[...this.#leases].flat()].join(' '),
        this.#now + 2 * LEASE_MS,
      );
    const { reserved } = this;
    if (!meter) return { remaining: max - reserved, resetMs: 0, retryMs: 0, reserved, charged: this.amount };
    const change = this.hasLapsed ? 0 : this.amount - this.held;
    const balance = meter.charge(change < 0 && meter.left ? -meter.left(-change, since) : change, wanted);
    return { ...balance, reserved: Math.min(reserved, Math.max(0, max - balance.remaining)), charged: this.amount };
  }
}

/** A credit pays, as far as it can, for what does not fit in the limits that take it. */
function divide(counters: readonly Counter[], cost: Cost, rateCost: number): void {
  for (const each of counters) {
    const { kind } = each.limit;
    each.amount = kind === 'rate' ? rateCost : kind === 'in_flight' ? 1 : cost[each.unit];
  }
  for (const credit of counters.filter(({ limit }) => limit.kind === 'credit')) {
    const takers = counters.filter(({ limit, unit }) => limit.takesCredit && unit === credit.unit);
    const lack = Math.max(0, ...takers.map(({ amount, room }) => amount - Math.max(0, room)));
    credit.amount = Math.min(lack, Math.max(0, credit.room));
    for (const taker of takers) taker.amount -= credit.amount;
  }
}

/** Runs inside a write transaction. */
export function applyReservation(tables: Tables, limits: readonly Limit[], asked: Reservation, now: number): Verdict {
  const { action, cost = NO_COST, rateCost = cost.requests } = asked;
  const name = reservationName(asked.id);
  const stored = action === 'renew' || action === 'settle' ? tables.get(name, now)?.[0] : undefined;
  const [since = now, oldLease, ...pairs] = numbersIn(stored);
  const lease = Math.ceil((now + LEASE_MS) / 1000) * 1000;
  const counters = limits.map((limit) => new Counter(tables, limit, now));
  let wanted: number[] = [];
  let granted = 1;

  for (const [at, each] of oldLease === undefined ? [] : counters.entries()) {
    each.held = each.amount = pairs[2 * at] ?? 0;
    each.hasLapsed = each.held > 0 && !each.isInPeriod(pairs[2 * at + 1] ?? 0);
    each.lease(oldLease as number, -each.held);
    if (action === 'renew') each.lease(lease, each.held);
  }
  if (action === 'reserve') {
    divide(counters, cost, rateCost);
    wanted = counters.map(({ amount }) => amount);
    granted = Number(counters.every(({ limit, amount, room }) => limit.soft || amount <= Math.max(0, room)));
    for (const each of counters) {
      each.amount *= granted;
      each.lease(lease, each.amount);
    }
    const charges = counters.flatMap(({ amount, endsAt }) => [amount, endsAt]);
    if (granted) tables.set(name, [1, now, lease, ...charges].join(' '), now + RESERVATION_TTL_MS);
  } else if (action === 'renew' && oldLease !== undefined) {
    tables.set(name, [1, since, lease, ...pairs].join(' '), now + RESERVATION_TTL_MS);
  } else if (action === 'settle' && stored !== SETTLED && (stored !== undefined || !asked.mayBeSettled)) {
    divide(counters, cost, stored === undefined ? 0 : rateCost);
    const isMarked = (stored === undefined || asked.isUnconfirmed) && cost.requests + cost.tokens + cost.usd > 0;
    if (isMarked) tables.set(name, SETTLED, now + RESERVATION_TTL_MS);
    else tables.cells.removeSync(Buffer.from(name));
  }
  return { outcome: 'judged', granted, balances: counters.map((each, at) => each.write(since, wanted[at] ?? 0)) };
}
