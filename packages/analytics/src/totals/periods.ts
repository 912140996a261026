export const PERIOD_MS = { minute: 60_000, hour: 3_600_000, day: 86_400_000 } as const;

export type Resolution = keyof typeof PERIOD_MS;

export const RESOLUTIONS = ['minute', 'hour', 'day'] as const;

/** How many periods are kept before the current one. */
export type Retention = Readonly<Record<Resolution, number>>;

/** Days are those of UTC. */
export function startOf(time: number, resolution: Resolution): number {
  return time - (time % PERIOD_MS[resolution]);
}

export function expiryOf(start: number, resolution: Resolution, retention: Retention): number {
  return start + (retention[resolution] + 1) * PERIOD_MS[resolution];
}
