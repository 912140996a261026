// Timeouts and circuit breakers.
import { z } from 'zod';
import type { Resilience } from '../model/index.ts';
import { endpointList, type Matching, readEndpoints } from './endpoints.ts';
import { type Fields, flag, parsedBy } from './go-json.ts';

/** Node's timers overflow beyond about 24 days. */
const MAX_SECONDS = 2_000_000;
const UNIT_MS: Readonly<Record<string, number>> = { ns: 1e-6, us: 1e-3, µs: 1e-3, ms: 1, s: 1e3, m: 60e3, h: 3600e3 };
const PART = /(\d+(?:\.\d*)?|\.\d+)(ns|us|µs|ms|s|m|h)/gy;

/** Go's notation, such as `1m30s`, in milliseconds. */
function parseDuration(text: string): number {
  const parts = [...text.matchAll(PART)];
  const ms = parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNIT_MS[unit] ?? 0), 0);
  if (text !== '0' && parts.map(([part]) => part).join('') !== text)
    throw new Error('must be a duration such as 500ms or 1m30s');
  if (ms > MAX_SECONDS * 1000) throw new Error(`must be at most ${MAX_SECONDS} seconds`);
  return Math.ceil(ms);
}

const duration = z.string().max(100).default('').transform(parsedBy(parseDuration));
const seconds = z.number().min(0).max(MAX_SECONDS).default(0);

/** The fields of a version. */
export const resilienceFields = { global_enforce_timeout: duration, global_enforce_timeout_disabled: flag };

/** The fields of a version's `extended_paths`. */
export const resilienceListFields = {
  hard_timeouts: endpointList({ timeout: seconds, duration }),
  circuit_breakers: endpointList({
    threshold_percent: z.number().min(0).max(1, 'is a share from 0 to 1, such as 0.5').default(0),
    samples: z.int().min(0).default(0),
    return_to_service_after: seconds,
    disable_half_open_state: flag,
  }),
};

export function readResilience(
  version: Fields<typeof resilienceFields>,
  lists: Fields<typeof resilienceListFields>,
  matching: Matching,
): Resilience {
  return {
    timeoutMs: (!version.global_enforce_timeout_disabled && version.global_enforce_timeout) || undefined,
    timeouts: readEndpoints(lists.hard_timeouts, matching, (entry) => {
      const ms = entry.duration || Math.ceil(entry.timeout * 1000);
      return ms > 0 ? { ms } : undefined;
    }),
    breakers: readEndpoints(lists.circuit_breakers, matching, (entry) => ({
      name: `${entry.method || '*'} ${entry.path}`,
      threshold: entry.threshold_percent,
      samples: entry.samples,
      openMs: entry.return_to_service_after * 1000,
      probes: !entry.disable_half_open_state,
    })),
  };
}
