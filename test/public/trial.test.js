import { test } from 'vitest';
import { merge, session } from '../support/cluster.js';
import { withPaths } from '../support/definitions.js';
import { reservePort } from '../support/ports.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { expectPinned } from './pin.js';

const enabled = true;
const get = (path, fields) => ({ path, method: 'GET', ...fields });
const rewrite = (path, rewrite_to) => get(path, { match_pattern: path, rewrite_to });
const versions = (fields) => ({
  definition: { location: 'header', key: 'x-version' },
  version_data: { not_versioned: false, versions: { v1: { name: 'v1', ...fields } } },
});

/** Uses every stage that a classic definition can have, but the check of a client certificate. */
const FULL = {
  blacklisted_ips: ['192.0.2.1'],
  enable_ip_blacklisting: true,
  CORS: { enable: true, allowed_origins: ['https://shop.example'] },
  expiration: '2999-01-01 00:00',
  enable_context_vars: true,
  strip_auth_data: true,
  cache_options: { enable_cache: true, cache_timeout: 600 },
  ...withPaths(
    {
      do_not_track_endpoints: [get('/quiet')],
      black_list: [get('/blocked')],
      ignored: [get('/ignored')],
      mock_response: [get('/mocked', { code: 200, body: 'mock' })],
      size_limits: [{ path: '/small', method: 'POST', size_limit: 1 }],
      validate_json: [{ path: '/checked', method: 'POST', schema: { type: 'object', required: ['name'] } }],
      method_transforms: [get('/posted', { to_method: 'POST' })],
      cache: ['/cached'],
      url_rewrites: [
        rewrite('/again', 'tyk://self/plain'),
        rewrite('/to-forbidden', 'tyk://self/blocked'),
        rewrite('/to-open', 'tyk://open/'),
        rewrite('/to-closed', 'tyk://closed/'),
        rewrite('/to-versions', 'tyk://versions/'),
        rewrite('/to-nothing', 'tyk://nothing/'),
        rewrite('/forever', 'tyk://self/forever'),
        rewrite('/dotted', '/a/../b'),
      ],
    },
    { global_headers: { 'x-id': '$tyk_context.request_id' }, global_response_headers: { 'x-by': 'gateway' } },
  ),
};

function oasApi(url) {
  const content = { 'application/json': { schema: { type: 'object', required: ['name'] }, example: { name: 'Rex' } } };
  const post = { operationId: 'add', requestBody: { required: true, content }, responses: { 200: { content } } };
  const middleware = {
    global: {
      transformRequestHeaders: { enabled, add: [{ name: 'x-in', value: '1' }] },
      transformResponseHeaders: { enabled, add: [{ name: 'x-out', value: '1' }] },
      cache: { enabled, cacheAllSafeRequests: true, timeout: 600 },
    },
    operations: {
      add: { validateRequest: { enabled }, mockResponse: { enabled, fromOASExamples: { enabled } } },
      move: { urlRewrite: { enabled, pattern: '/old', rewriteTo: '/new' } },
    },
  };
  return {
    openapi: '3.0.3',
    info: { title: 'Pets', version: '1' },
    paths: { '/pets': { post }, '/old': { get: { operationId: 'move', responses: {} } } },
    'x-tyk-api-gateway': {
      info: { id: 'oas', name: 'oas', state: { active: true } },
      upstream: { url },
      server: { listenPath: { value: '/oas/', strip: true } },
      middleware,
    },
  };
}

async function define(cluster, node) {
  const apis = [
    cluster.api('full', FULL),
    cluster.api('mtls', merge(FULL, { use_mutual_tls_auth: true })),
    cluster.keyless('open'),
    cluster.api('closed'),
    cluster.api('scoped', { 'x-conclave': { scopes: [{ scopes: ['write'] }] } }),
    cluster.keyless('addresses', { allowed_ips: ['192.0.2.1'], enable_ip_whitelisting: true }),
    cluster.keyless('expired', { expiration: '2001-01-01 00:00' }),
    cluster.keyless('options', { CORS: { enable: true, options_passthrough: true }, expiration: '2001-01-01 00:00' }),
    cluster.keyless('suspended', { org_id: 'suspended' }),
    cluster.keyless('limited', { global_rate_limit: { rate: 1, per: 36_000 } }),
    cluster.keyless('versions', versions()),
    cluster.keyless('old-version', versions({ expires: '2001-01-01 00:00' })),
    cluster.keyless('base', {
      definition: { enabled, name: 'v1', location: 'header', key: 'x-version', versions: { v2: 'closed' } },
    }),
    cluster.keyless('alias', { proxy: { target_url: 'tyk://closed' } }),
    cluster.keyless('down', { proxy: { target_url: `http://127.0.0.1:${await reservePort()}` } }),
  ];
  for (const api of apis) await node.must('POST /tyk/apis', api);
  await node.must('POST /tyk/apis/oas', oasApi(cluster.upstream.url));
  await node.must('POST /tyk/org/keys/suspended', { org_id: 'suspended', is_inactive: true });
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  const native = async (fields) =>
    (await node.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'key', ...fields })).key;
  const tyk = async (fields) => {
    const access_rights = { full: { versions: ['Default'] } };
    return (await node.must('POST /tyk/keys', session(['full'], { access_rights, ...fields }))).key;
  };
  return {
    'native key': await native({ apis: ['full', 'scoped'] }),
    'signing key': await native({ signing: { type: 'hmac' } }),
    'Tyk key': await tyk(),
    'key for one request': await tyk({ quota_max: 1, quota_renewal_rate: 3600 }),
    'wrong key': 'wrong',
  };
}

const JSON_TYPE = { 'content-type': 'application/json' };
const PREFLIGHT = { origin: 'https://shop.example', 'access-control-request-method': 'GET' };
const key = 'native key';

const TRIALS = [
  ['GET /nowhere'],
  ['GET /open/..%2Fclosed/'],
  ['GET /open/'],
  ['GET /down/'],
  ['GET /addresses/'],
  ['GET /mtls/'],
  ['GET /expired/'],
  ['OPTIONS /options/'],
  ['GET /suspended/'],
  ['GET /limited/'],
  ['GET /limited/'],
  ['GET /scoped/', { key }],
  ['GET /closed/', { key }],
  ['GET /full/plain', { key }],
  ['GET /full/plain', { key: 'Tyk key' }],
  ['GET /full/plain'],
  ['GET /full/plain', { key: 'wrong key' }],
  ['GET /full/plain', { key: 'signing key' }],
  ['GET /full/plain', { key: 'key for one request' }],
  ['GET /full/plain', { key: 'key for one request' }],
  ['OPTIONS /full/plain', { headers: PREFLIGHT }],
  ['GET /full/blocked'],
  ['GET /full/ignored'],
  ['GET /full/mocked'],
  ['GET /full/tyk/rate-limits/', { key: 'Tyk key' }],
  ['POST /full/small', { key, body: 'large' }],
  ['POST /full/checked', { key, headers: JSON_TYPE, body: '{}' }],
  ['GET /full/cached', { key }],
  ['GET /full/dotted', { key }],
  ['GET /full/again', { key }],
  ['GET /full/to-forbidden', { key }],
  ['GET /full/to-open', { key }],
  ['GET /full/to-closed', { key }],
  ['GET /full/to-versions', { key }],
  ['GET /full/to-nothing', { key }],
  ['GET /full/forever', { key }],
  ['GET /alias/'],
  ['GET /versions/'],
  ['GET /versions/', { headers: { 'x-version': 'v1' } }],
  ['GET /versions/', { headers: { 'x-version': 'v9' } }],
  ['GET /old-version/', { headers: { 'x-version': 'v1' } }],
  ['GET /base/', { headers: { 'x-version': 'v1' } }],
  ['GET /base/', { headers: { 'x-version': 'v2' } }],
  ['GET /base/', { headers: { 'x-version': 'v9' } }],
  ['POST /oas/pets', { headers: JSON_TYPE, body: '{}' }],
  ['POST /oas/pets', { headers: JSON_TYPE, body: '{"name":"Rex"}' }],
  ['GET /oas/old'],
];

/** One line for each run of steps with the same outcome. */
function linesOf(steps) {
  const lines = [];
  for (const [at, { stage, outcome }] of steps.entries()) {
    if (outcome === steps[at - 1]?.outcome) lines.push(`${lines.pop()} ${stage}`);
    else lines.push(`  ${outcome}: ${stage}`);
  }
  return lines;
}

test.each([
  ['standard', {}],
  ['tyk', { compat: 'tyk' }],
])('the stages of a trial, with %s defaults', async (style, conf) => {
  const cluster = await ownCluster({ store: 'embedded', nodes: 1, conf: { enforce_org_quotas: true, ...conf } });
  const [node] = cluster.nodes;
  const keys = await define(cluster, node);
  // An entry is stored after its response is sent.
  await until('the response is cached', async () => {
    const { headers } = await trial('GET /full/cached', { key });
    return headers.some(([name]) => /^x-tyk-cached-response$/i.test(name));
  });

  function trial(line, { key, headers, body } = {}) {
    const [method, path] = line.split(' ');
    const all = { ...headers, ...(key && { authorization: keys[key] }) };
    return node.must('POST /tyk/v1/trial', { method, path, headers: all, body });
  }

  const lines = [];
  for (const [line, options] of TRIALS) {
    const { status, code, api, rule, steps } = await trial(line, options);
    lines.push([line, options && JSON.stringify(options)].join(' ').trim());
    lines.push(`  ${status}, code ${code}, API ${api}${rule ? `: ${rule}` : ''}`, ...linesOf(steps));
  }
  await expectPinned(`trial-${style}`, lines);
});
