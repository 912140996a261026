import type { Endpoint } from '@conclave/definitions';
import type { Call } from './call.ts';
import type { Reading } from './readings.ts';

export function covers({ path, method, withListenPath }: Endpoint, asked: string, reading: Reading): boolean {
  if (method !== undefined && method !== asked) return false;
  if (path.matches(reading.rest) || (withListenPath && path.matches(reading.whole))) return true;
  return reading.unversioned !== undefined && path.matches(reading.unversioned);
}

/** The first rule for this request, under either reading of its path. */
export function ruleFor<Rule extends Endpoint>(rules: readonly Rule[], { method, paths }: Call): Rule | undefined {
  const { sent, decoded } = paths;
  for (const rule of rules) {
    if (covers(rule, method, sent) || (decoded !== sent && covers(rule, method, decoded))) return rule;
  }
  return undefined;
}
