import { featuresOf, writeCache } from '@conclave/gateway';
import { describe, expect, test } from 'vitest';
import { cacheSchema } from '../../../gateway/src/features/cache/schema.ts';
import { standardCompat, tykCompat } from '../compat.ts';
import { readApi } from './api.ts';

const advance_cache_config = [
  { method: 'POST', path: '/search', timeout: 5, cache_key_regex: 'q=.*', cache_response_codes: [200, 404] },
];

function read(options, compat) {
  const Default = { use_extended_paths: true, extended_paths: { advance_cache_config } };
  const definition = {
    api_id: 'shop',
    proxy: { listen_path: '/shop/', target_url: 'http://127.0.0.1:9' },
    version_data: { not_versioned: true, versions: { Default } },
    cache_options: { enable_cache: true, cache_all_safe_requests: true, ...options },
  };
  return featuresOf(readApi(definition, compat)).cache;
}

describe.each([
  ['outside tyk.conf', standardCompat],
  ['under tyk.conf', tykCompat],
])('%s, our format', (_name, compat) => {
  test.each([
    { cache_timeout: 60 },
    { cache_timeout: 0.5, cache_by_headers: ['X-Shop'], cache_response_codes: [201] },
    { cache_timeout: 9, enable_upstream_cache_control: true, cache_control_ttl_header: 'X-Ttl' },
    { cache_timeout: 0, enable_upstream_cache_control: true },
  ])('says what %j says', (options) => {
    const config = read(options, compat);
    const { safeRequests, endpoints, ...common } = config;
    for (const [terms, methods] of [
      [safeRequests, ['GET', 'OPTIONS']],
      [endpoints[0], ['POST']],
    ]) {
      const { ttlMs, maxTtlMs, statuses, bodyPattern } = terms;
      const everyPath = { methods, ttlMs, maxTtlMs, statuses, bodyPattern };
      const keepsAnyStatus = common.keepsAnyStatus && statuses.length === 0;
      const expected = { ...common, keepsAnyStatus, everyPath, endpoints: [] };
      expect(cacheSchema.parse(writeCache(config, terms))).toEqual(expected);
    }
  });

  test('only invalidates, if that, for requests that are not cached', () => {
    const config = read({ cache_timeout: 0 }, compat);
    const expected = compat.tykRules ? false : { methods: [] };
    expect([writeCache(config, undefined), writeCache(config, config.safeRequests)]).toEqual([expected, expected]);
  });
});
