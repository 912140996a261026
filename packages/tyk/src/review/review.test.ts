import { atOnce } from '@conclave/core';
import { describeWarning, formatOf } from '@conclave/definitions';
import { expect, test } from 'vitest';
import { merge } from '../../../../test/support/cluster.js';
import { withPaths } from '../../../../test/support/definitions.js';
import { standardCompat } from '../compat.ts';
import { allFormats } from '../formats.ts';
import { reviewDefinition } from './index.ts';
import { rejectShortPlan } from './short-plan.ts';

const compat = { ...standardCompat, ownPaths: ['/hello', '/tyk/'] };
const BASES = {
  classic: { api_id: 'shop', proxy: { listen_path: '/shop/', target_url: 'http://shop' } },
  policy: { id: 'free', rate: 1, per: 1, access_rights: { shop: {} } },
  oas: {
    openapi: '3.0.3',
    info: { title: 'Shop', version: '1' },
    paths: {},
    'x-tyk-api-gateway': {
      info: { id: 'shop', name: 'Shop', state: { active: true } },
      server: { listenPath: { value: '/shop/' } },
      upstream: { url: 'http://shop' },
    },
  },
};

function warningsOf(format, patch) {
  const [kind, document] = [format === 'policy' ? format : 'api', merge(BASES[format], patch)];
  const context = { compat, hasApi: (id) => id === 'shop' };
  return atOnce(
    reviewDefinition(kind, document, atOnce(formatOf(allFormats(compat), kind, document).read(document)), context),
  ).map(describeWarning);
}

const at = (listen_path) => ({ proxy: { listen_path } });
const extension = (patch) => ({ 'x-tyk-api-gateway': patch });
const logged = [{ handler_name: 'eh_log_handler', handler_meta: {} }];

test.each([
  ['classic', { forward_auth: { url: 'http://auth' } }, /^forward_auth: is unknown/],
  ['classic', { proxy: { retries: 3 } }, /^proxy\.retries: is unknown/],
  ['classic', { use_keyles: false }, /did you mean use_keyless/],
  ['classic', withPaths({ black_list: [{ path: '/a', verb: 'GET' }] }), /black_list\[0\]\.verb: is unknown/],
  ['classic', { event_handlers: { events: { TokenCreated: logged } } }, /TokenCreated: is not an event that is sent/],
  ['classic', { global_rate_limit: { rate: 5 } }, /^global_rate_limit\.per: is not set/],
  ['classic', at('/hello'), /cannot be reached/],
  ['classic', at('/tyk/x/'), /cannot be reached/],
  ['classic', at('/users/:id'), /has :id/],
  ['classic', at('/a/*'), /not a pattern/],
  ['classic', withPaths({ black_list: [{ path: '/users/:id', method: 'GET' }] }), /black_list\[0\]\.path: has :id/],
  ...['/f/{id:int}', '/f/{rest+}', '/f/{rest...}', '/f/{}/x'].map((path) => [
    'classic',
    withPaths({ black_list: [{ path }] }),
    /path: has \{/,
  ]),
  ['classic', withPaths({ black_list: [{ path: '/a', method: 'ANY' }] }), /method: is not an HTTP method/],
  ['classic', { 'x-conclave': { scopes: [{ path: '/orders/:id', scopes: ['a'] }] } }, /scopes\[0\]\.path: has :id/],
  ['classic', at('/m/{id:int}/'), /matches only "int"/],
  ['classic', { domain: '*.a.example' }, /^domain: has \*/],
  ['classic', { client_certificates: ['a.pem'] }, /without use_mutual_tls_auth/],
  [
    'oas',
    extension({ server: { ipAccessControl: { allow: ['10.0.0.1'] } } }),
    /ipAccessControl: is ignored without enabled/,
  ],
  [
    'oas',
    {
      paths: { '/a': { get: { operationId: 'a' } } },
      ...extension({ middleware: { operations: { a: { block: {} } } } }),
    },
    /block: is ignored without enabled/,
  ],
  ['classic', { use_keyless: true, use_basic_auth: true }, /^use_basic_auth: is ignored/],
  ['policy', { access_rights: { gone: {} } }, /names the API "gone", which does not exist/],
  ['policy', { per: 0 }, /^per: is not set/],
  ['policy', { burst: 5 }, /^burst: is unknown/],
  ['oas', extension({ upstream: { retries: 3 } }), /upstream\.retries: is unknown/],
  ['oas', extension({ server: { listenPath: { value: '/tyk/x/' } } }), /cannot be reached/],
])('%s: %j draws one warning', (format, patch, warning) => {
  expect(warningsOf(format, patch)).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ['classic', {}],
  ['classic', { slug: 'shop', 'x-team': 'core', unheard_of: '', config_data: { any: 1 } }],
  ['classic', at('/hello-world/{id}/')],
  ['policy', { name: 'Free', state: 'active' }],
  ['oas', { tags: [{ name: 'a' }], info: { contact: { name: 'Core' } } }],
])('%s: %j draws none', (format, patch) => expect(warningsOf(format, patch)).toEqual([]));

test.each([{ rate_limit: { max: 2, period_seconds: 60 } }, { apis: [] }, { Quota: { max: 1 } }])(
  "a policy with a plan's short field %j is refused",
  (patch) => expect(() => rejectShortPlan({ ...BASES.policy, ...patch })).toThrow(/here, write/),
);
