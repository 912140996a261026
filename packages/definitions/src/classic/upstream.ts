import { z } from 'zod';
import type { Target, Upstream } from '../model/index.ts';
import type { Matching } from './endpoints.ts';
import { type Fields, flag, parsedBy } from './go-json.ts';
import { ifSet, type Rule, type Rules, unless, valuesOf, when, within } from './unenforced.ts';

const MAX_URL_LENGTH = 4096;

function parseTarget(text: string): Target {
  const [, api, path = '/'] = /^(tyk:\/\/[^/?]+)(\/[^?]*)?/.exec(text) ?? [];
  if (api) return { origin: api, path, query: '' };
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') throw new Error('must be an http:// or https:// URL');
  if (url.username || url.password) throw new Error('must hold no user name or password');
  return { origin: url.origin, path: url.pathname, query: url.search.slice(1) };
}

/** The fields of `proxy`. */
export const upstreamFields = {
  target_url: z.string().max(MAX_URL_LENGTH).transform(parsedBy(parseTarget)),
  strip_listen_path: flag,
  disable_strip_slash: flag,
  preserve_host_header: flag,
};

export const unenforcedUpstream: Rule = within({
  proxy: within({
    enable_load_balancing: ifSet,
    check_host_against_uptime_tests: ifSet,
    service_discovery: within({ use_discovery_service: ifSet }),
    transport: within({}, ifSet),
  }),
  uptime_tests: within({ check_list: unless('disabled', ifSet) }),
  upstream_certificates: unless('upstream_certificates_disabled', ifSet),
  pinned_public_keys: unless('certificate_pinning_disabled', ifSet),
  upstream_auth: within({ enabled: ifSet }),
  request_signing: within({ is_enabled: ifSet }),
  // Exported definitions have `enable_cache` on with nothing chosen to be cached.
  cache_options: within({
    cache_all_safe_requests: when((_on, options) => valuesOf(options, 'enable_cache').some(Boolean)),
  }),
});

/** For the fields of a version. */
export const unenforcedVersionUpstream: Rules = {
  global_enforce_timeout: unless(
    'global_enforce_timeout_disabled',
    when((duration) => duration !== '0s'),
  ),
};

/** The fields of a version. */
export const versionUpstreamFields = {
  override_target: z.string().max(MAX_URL_LENGTH).default('').transform(parsedBy((text) => (text ? parseTarget(text) : undefined))),
};

/** The fields of a version's `extended_paths`. */
export const upstreamListFields = {};

type Version = Fields<typeof versionUpstreamFields> & { readonly extended_paths: object };

export function readUpstream({ proxy }: { proxy: Fields<typeof upstreamFields> }, version: Version, _matching: Matching): Upstream {
  const target = version.override_target ?? proxy.target_url;
  return {
    target,
    loopTo: /^tyk:\/\/(.*)/.exec(target.origin)?.[1],
    stripListenPath: proxy.strip_listen_path,
    keepTrailingSlash: proxy.disable_strip_slash,
    preserveHost: proxy.preserve_host_header,
  };
}
