import type { Certificates } from '@conclave/core';
import type { BreakerRule, Target, TlsPolicy, Upstream, UptimeCheck } from '@conclave/definitions';
import type { BreakerSettings, HealthCheckSettings, TargetSpec, UpstreamSpec } from '@conclave/proxy';
import { tlsFor } from '../../http/upstream-tls.ts';
import { locator } from './locate.ts';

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

export function specOf(upstream: Upstream, { certificates, upstreamSettings: settings }: SpecDeps): UpstreamSpec {
  const { pool, target, skipsUnhealthy, keepTrailingSlash } = upstream;
  const checks = settings.checks ? upstream.checks : [];
  const targetOf = (url: string, weight: number, made: readonly UptimeCheck[]): TargetSpec => ({
    url,
    weight,
    tls: tlsFor(url, upstream.tls, settings.tls, certificates),
    checks: made.map(({ origin, pathAndQuery, ...check }) => ({ ...settings.checks, ...check, url: pathAndQuery })),
  });
  const checksOf = (url: string): UptimeCheck[] =>
    checks.filter(({ origin = url }) => withoutH2c(origin) === withoutH2c(url));

  const serving = pool?.map((each) => ({
    ...targetOf(each.origin, each.weight, skipsUnhealthy ? checksOf(each.origin) : []),
    rewritePath: ownLocator(each, keepTrailingSlash),
  })) ?? [targetOf(target.origin, 1, [])];
  const checked = new Set(checks.flatMap(({ origin }) => origin ?? serving.map(({ url }) => url)));
  const watched = [...checked]
    .filter((origin) => !serving.some(({ url, checks }) => checks?.length && withoutH2c(url) === withoutH2c(origin)))
    .map((origin) => targetOf(origin, 0, checksOf(origin)));
  // Of two rules with one name, only the first ever matches.
  const breakers = Object.fromEntries(upstream.breakers.toReversed().map(breakerOf));
  return { targets: [...serving, ...watched], http2: settings.http2, ejection: settings.ejection, breakers };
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

function breakerOf({ name, threshold, samples, openMs, probes }: BreakerRule): [string, BreakerSettings] {
  return [name, { threshold, samples, openMs, probeEveryMs: probes ? PROBE_EVERY_MS : undefined }];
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
