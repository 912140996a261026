import { fieldPath } from '@conclave/core';
import type { Layer } from './schema.ts';
import type { OwnLayer, Reading } from './variant.ts';

/** Settings of an upstream that another field makes void. A route may inherit them, since its API can use them. */
export function warnOfUpstream({ upstream, auth, timeout }: Layer, own: OwnLayer, { warnings }: Reading): void {
  const warn = (name: string, message: string): number =>
    warnings.push({ path: fieldPath([...own.at, 'upstream', name]), message });
  if (!own.fields.upstream) return;
  if (upstream?.sticky?.by === 'key' && auth?.requirements.length === 0)
    warn('sticky', 'finds no key, since auth is none; use address, cookie or header:<name>');
  if (timeout && (upstream?.retry?.timeoutMs ?? 0) >= timeout)
    warn('retry', 'leaves no time for a second try, since its timeout is not below the one for all tries');
}
