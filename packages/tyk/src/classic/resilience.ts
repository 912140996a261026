// Timeouts and circuit breakers.

import type { Resilience } from '@conclave/definitions';
import { z } from 'zod';
import { durationField } from './duration.ts';
import { endpointList, type Matching, readEndpoints } from './endpoints.ts';
import { type Fields, flag } from './go-json.ts';

/** Node's timers overflow beyond about 24 days. */
const MAX_SECONDS = 2_000_000;
export const timeoutField = durationField.refine(
  (ms) => ms <= MAX_SECONDS * 1000,
  `must be at most ${MAX_SECONDS} seconds`,
);
export const secondsField = z.number().min(0).max(MAX_SECONDS).default(0);
export const shareField = z.number().min(0).max(1, 'is a share from 0 to 1, such as 0.5').default(0);
export const samplesField = z.int().min(0).default(0);

/** The fields of a version. */
export const resilienceFields = { global_enforce_timeout: timeoutField, global_enforce_timeout_disabled: flag };

/** The fields of a version's `extended_paths`. */
export const resilienceListFields = {
  hard_timeouts: endpointList({ timeout: secondsField, duration: timeoutField }),
  circuit_breakers: endpointList({
    threshold_percent: shareField,
    samples: samplesField,
    return_to_service_after: secondsField,
    disable_half_open_state: flag,
  }),
};

export function timeoutOf(durationMs: number, seconds: number): { readonly ms: number } | undefined {
  const ms = durationMs || Math.ceil(seconds * 1000);
  return ms > 0 ? { ms } : undefined;
}

export function readResilience(
  version: Fields<typeof resilienceFields>,
  lists: Fields<typeof resilienceListFields>,
  matching: Matching,
): Resilience {
  return {
    timeoutMs: (!version.global_enforce_timeout_disabled && version.global_enforce_timeout) || undefined,
    timeouts: readEndpoints(lists.hard_timeouts, matching, (entry) => timeoutOf(entry.duration, entry.timeout)),
    breakers: readEndpoints(lists.circuit_breakers, matching, (entry) => ({
      name: `${entry.method || '*'} ${entry.path}`,
      threshold: entry.threshold_percent,
      samples: entry.samples,
      openMs: entry.return_to_service_after * 1000,
      probes: !entry.disable_half_open_state,
    })),
  };
}
