import type { Retention } from '@conclave/definitions';
import type { KeyLifetime } from '../classic/tyk-api.ts';
import type { Session } from './session.ts';
import type { TykKeySettings } from './settings.ts';

/** An expired key that is written is still there to be read back. */
const MIN_LIFETIME_MS = 1000;
const MAX_LIFETIME_MS = 200 * 365 * 86_400_000;

export interface LifetimeSources {
  readonly session: Session;
  /** From the key's policies. The last policy that sets a retention overrides the key's own. */
  readonly retentions: readonly Retention[];
  /** The lifetimes of the APIs that the key opens. */
  readonly apis: readonly KeyLifetime[];
}

function retainedMs({ session, retentions }: LifetimeSources, now: number): number | undefined {
  const all = [session.retention, ...retentions];
  const action = all.findLast((each) => each.action)?.action;
  const seconds = all.findLast((each) => each.seconds !== 0)?.seconds;
  if (action === 'delete') return session.expiresAt - now;
  if (action === undefined || seconds === undefined) return undefined;
  return seconds < 0 ? Infinity : session.expiresAt - now + seconds * 1000;
}

/** The longest that any API asks for. */
function sessionMs({ session, apis }: LifetimeSources, settings: TykKeySettings, now: number): number {
  const asked = (apis.length > 0 ? apis : [{ seconds: 0, respectsExpiry: false }]).flatMap((api) => {
    const ms = (session.lifetime || api.seconds) * 1000;
    if (ms === 0) return [];
    return api.respectsExpiry || settings.lifetimeRespectsExpiry ? Math.max(ms, session.expiresAt - now) : ms;
  });
  return asked.length > 0 ? asked.reduce((longest, ms) => Math.max(longest, ms)) : Infinity;
}

/** How long the store keeps a record that is written now. Undefined is for good. */
export function lifetimeMs(sources: LifetimeSources, settings: TykKeySettings, now: number): number | undefined {
  const ms =
    settings.forcedLifetime === undefined
      ? (retainedMs(sources, now) ?? sessionMs(sources, settings, now))
      : settings.forcedLifetime * 1000 || Infinity;
  return ms > MAX_LIFETIME_MS ? undefined : Math.max(MIN_LIFETIME_MS, Math.ceil(ms));
}
