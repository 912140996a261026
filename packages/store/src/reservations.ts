// What both stores know of reservations. A counter includes what is reserved on it, so a node that dies leaves its
// reservations charged. Two more kinds of entry say which part may still come back:
//
// - Beside a counter, `1 <period's end> <lease's end> <amount> <lease's end> <amount> …`. Leases end on whole seconds,
//   so the list is short however many requests run.
// - For each reservation, `1 <time> <lease's end> <amount> <period's end> <amount> <period's end> …`, with a pair for
//   each limit. Settling removes it, so a repeat changes nothing.

/** How long a reservation counts as open, and holds its place in flight, unless it is renewed. */
export const LEASE_MS = 10_000;

/** How long after its last renewal a reservation can still be settled. */
export const RESERVATION_TTL_MS = 24 * 3_600_000;

/** Stands for a reservation that was settled without having been made. */
export const SETTLED = '1';

/** Redis tells a key's expiry as a time left, so two readings of one period's end differ a little. */
export const PERIOD_TOLERANCE_MS = 500;

export const leasesName = (counter: string): string => `conclave.leases.${counter}`;

export const reservationName = (id: string): string => `conclave.reservation.${id}`;
