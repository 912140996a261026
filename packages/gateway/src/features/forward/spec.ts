import type { Certificates } from '@conclave/core';
import type { Breaker, PoolTarget, Target, TlsPolicy, Upstream, UptimeCheck } from '@conclave/definitions';
import type { BreakerSettings, HealthCheckSettings, TargetSpec, UpstreamSpec } from '@conclave/proxy';
import { tlsFor } from '../../http/upstream-tls.ts';
import { locator } from '../../pipeline/locate.ts';

/** What the node's config says of all upstreams. */
export interface UpstreamSettings {
  readonly tls: TlsPolicy;
  readonly http2: boolean;
  readonly ejection: UpstreamSpec['ejection'];
  /** Undefined where active checks are off. */
  readonly checks: Pick<HealthCheckSettings, 'intervalMs' | 'downAfter'> | undefined;
}

export interface SpecDeps {
  readonly certificates: Certificates;
  readonly upstreamSettings: UpstreamSettings;
}

const PROBE_EVERY_MS = 1000;

/** The name of the breaker that covers every method and path. */
export const WHOLE_BREAKER = '* /';

/**
 * The targets that each join their own path to the request's, or undefined where that is done before the request is
 * forwarded. A mirror has a path of its own, so it needs the request's path alone.
 */
export function poolOf({ pool, target, mirror }: Upstream): readonly PoolTarget[] | undefined {
  return pool ?? (mirror && [{ ...target, weight: 1 }]);
}

/** Says whether a check is made of any of these targets. */
export function checkFitter(targets: readonly Target[]): (check: UptimeCheck) => boolean {
  const origins = new Set(targets.map(({ origin }) => withoutH2c(origin)));
  return ({ origin }) => origin === undefined || origins.has(withoutH2c(origin));
}

/** The checks that are made of an origin. */
function checksByOrigin(checks: readonly UptimeCheck[]): (origin: string) => UptimeCheck[] {
  const byOrigin = new Map<string | undefined, UptimeCheck[]>();
  for (const check of checks) {
    const origin = check.origin && withoutH2c(check.origin);
    byOrigin.set(origin, [...(byOrigin.get(origin) ?? []), check]);
  }
  const ofEvery = byOrigin.get(undefined) ?? [];
  return (origin) => [...ofEvery, ...(byOrigin.get(withoutH2c(origin)) ?? [])];
}

export function specOf(upstream: Upstream, { certificates, upstreamSettings: settings }: SpecDeps): UpstreamSpec {
  const { target, keepTrailingSlash, mirror, eject, breaker, discovery } = upstream;
  const checks = settings.checks ? upstream.checks : [];
  const checksOf = checksByOrigin(checks);
  const tlsOf = (origin: string): TargetSpec['tls'] => tlsFor(origin, upstream.tls, settings.tls, certificates);
  const takesOut = (check: UptimeCheck): boolean =>
    Boolean(upstream.pool) && upstream.skipsUnhealthy && !check.reportsOnly;
  const settingsOf = ({ origin, pathAndQuery, reportsOnly, ...check }: UptimeCheck): HealthCheckSettings => ({
    ...check,
    url: pathAndQuery,
    intervalMs: check.intervalMs ?? settings.checks?.intervalMs,
    downAfter: check.downAfter ?? settings.checks?.downAfter,
  });

  const pool = poolOf(upstream);
  const serving: TargetSpec[] = pool?.map((each) => ({
    url: `${each.origin}${each.path}?${each.query}`,
    name: each.name,
    backup: each.backup,
    weight: each.weight,
    isDiscovered: discovery !== undefined,
    tls: tlsOf(each.origin),
    checks: checksOf(each.origin).filter(takesOut).map(settingsOf),
    rewritePath: ownLocator(each, keepTrailingSlash),
  })) ?? [{ url: target.origin, tls: tlsOf(target.origin) }];

  // A check that takes no target out is made of a target that gets no requests.
  const origins = (pool ?? [target]).map(({ origin }) => origin);
  const served = new Set(origins.map(withoutH2c));
  const ofEvery = checks.some(({ origin }) => origin === undefined) ? origins : [];
  const watched = [...new Set([...ofEvery, ...checks.flatMap(({ origin }) => origin ?? [])])].flatMap((origin) => {
    const made = checksOf(origin).filter((check) => !(takesOut(check) && served.has(withoutH2c(origin))));
    const isDiscovered = discovery !== undefined && served.has(withoutH2c(origin));
    return made.length > 0
      ? { url: origin, weight: 0, isOnlyChecked: true, isDiscovered, tls: tlsOf(origin), checks: made.map(settingsOf) }
      : [];
  });

  // Of two rules with one name, only the first ever matches.
  const rules = [...upstream.breakers, ...(breaker ? [{ ...breaker, name: WHOLE_BREAKER }] : [])].toReversed();
  return {
    targets: [...serving, ...watched],
    discovery,
    balance: upstream.balance,
    retry: upstream.retry,
    mirror: mirror && {
      ...mirror,
      url: mirror.target.origin,
      tls: tlsOf(mirror.target.origin),
      rewritePath: ownLocator(mirror.target, keepTrailingSlash),
    },
    http2: settings.http2,
    ejection: {
      afterFailures: eject?.afterFailures ?? settings.ejection?.afterFailures,
      forMs: eject?.forMs ?? settings.ejection?.forMs,
      statuses: eject?.statuses,
    },
    breakers: Object.fromEntries(rules.map((rule) => [rule.name, breakerOf(rule)])),
  };
}

/** For a host that a rewrite names. */
export function rewrittenSpecOf(
  url: string,
  { tls }: Upstream,
  { certificates, upstreamSettings }: SpecDeps,
): UpstreamSpec {
  return {
    targets: [{ url, tls: tlsFor(url, tls, upstreamSettings.tls, certificates) }],
    http2: upstreamSettings.http2,
  };
}

function breakerOf({ threshold, samples, openMs, probes }: Breaker): BreakerSettings {
  return { threshold, samples, openMs, probeEveryMs: probes ? PROBE_EVERY_MS : undefined };
}

/** A check may name an h2c target by `http`. */
function withoutH2c(origin: string): string {
  return origin.replace(/^h2c:/, 'http:');
}

/** The targets of a pool may differ in their paths, so each joins its path to the request's. */
function ownLocator(target: Target, keepTrailingSlash: boolean): TargetSpec['rewritePath'] {
  if (target.path === '/' && target.query === '') return undefined;
  const locate = locator(target, keepTrailingSlash);
  return (sent) => {
    const at = sent.indexOf('?');
    return at < 0 ? locate(sent, '') : locate(sent.slice(0, at), sent.slice(at + 1));
  };
}
