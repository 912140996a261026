// The required tests of `http-cache-tests` that fail, with the reason for each. `docs/cache.md` summarises them.

const NEEDS_A_200 =
  'The upstream hangs up, and the test wants a 200 that is not the stale response. The gateway gives 502, as the RFC asks.';
const COOKIE = 'A response with Set-Cookie is never stored, so that no client gets the cookie of another.';

export const FAILING = {
  '304-etag-update-response-Set-Cookie': COOKIE,
  'age-parse-prefix': 'An Age with two values makes a response stale, also where the first is 0.',
  'headers-store-Set-Cookie': COOKIE,
  'headers-store-Transfer-Encoding': 'The upstream sends an unknown transfer coding, which the proxy rejects with 502.',
  'partial-use-headers': 'A request with Range goes to the upstream.',
  'stale-close-must-revalidate': NEEDS_A_200,
  'stale-close-no-cache': NEEDS_A_200,
  'stale-close-proxy-revalidate': NEEDS_A_200,
  'stale-close-s-maxage=2': NEEDS_A_200,
};

/** Optional tests that fail too. The suite's own report credits no test that depends on one of them. */
export const UNMET = {
  'partial-store-complete-reuse-partial': 'A request with Range goes to the upstream.',
  'stale-close': 'A stale response stands in for a failure only under stale-if-error.',
};

export const UNMET_IN_TYKS_FORMAT = {
  'freshness-none': 'cache_timeout gives a lifetime to a response that states none, which RFC 9111 allows.',
  ...UNMET,
};
