// The classic view of an OAS definition must say what the definition does. Each has its own reader, so they can be
// compared.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readApi } from '../../classic/api.ts';
import { standardCompat, tykCompat } from '../../compat.ts';
import { TYK_EXTENSION } from '../names.ts';
import { readOasApi } from '../read/api.ts';
import { classicFormOf } from './index.ts';

const on = fc.boolean();
const oneOf = fc.constantFrom;
const some = (...items) => fc.subarray(items);
const partial = (fields) => fc.record(fields, { requiredKeys: [] });
const feature = (fields = {}) => fc.record({ enabled: on, ...fields }, { requiredKeys: ['enabled'] });
/** One value in twenty is not valid. */
const mostly = (good, bad) =>
  fc.oneof({ weight: 19, arbitrary: oneOf(...good) }, { weight: 1, arbitrary: fc.constant(bad) });

const pattern = mostly(['', 'a(.*)'], '(');
const duration = mostly(['', '1500ms'], 'soon');
const url = mostly(['http://a.test/v1', 'https://b.test'], 'ftp://c.test');
const edits = feature({
  add: some({ name: 'X-A', value: '$tyk_context.path' }, { name: 'Content-Length', value: '1' }),
  remove: some('X-B'),
});
const rateLimit = feature({ rate: oneOf(0, 0.5, 10, -1), per: oneOf('1s', '1m') });
const place = feature({ name: oneOf('', 'X-Key') });
const condition = fc.record({
  in: oneOf('query', 'path', 'header', 'sessionMetadata', 'requestBody', 'requestContext'),
  name: oneOf('a', 'b'),
  pattern,
  negate: on,
});
const rewriteTo = mostly(['/b/$1', 'tyk://self/c?loop_limit=2&method=PUT'], 'ftp://x');

const rules = partial({
  internal: feature(),
  doNotTrackEndpoint: feature(),
  transformRequestMethod: feature({ toMethod: mostly(['post'], 'CONNECT') }),
  transformRequestHeaders: edits,
  transformResponseHeaders: edits,
  urlRewrite: feature({
    pattern,
    rewriteTo,
    triggers: fc.array(
      fc.record({ condition: oneOf('', 'any'), rewriteTo, rules: fc.array(condition, { maxLength: 3 }) }),
      { maxLength: 1 },
    ),
  }),
  cache: feature({ cacheByRegex: pattern, cacheResponseCodes: some(200), timeout: oneOf(0, 5) }),
  enforceTimeout: feature({ value: oneOf(0, 2), duration }),
  circuitBreaker: feature({
    threshold: mostly([0.5], 2),
    sampleSize: oneOf(3),
    coolDownPeriod: oneOf(4),
    halfOpenStateEnabled: on,
  }),
  requestSizeLimit: feature({ value: oneOf(-1, 9) }),
  rateLimit,
});

const securitySchemes = partial({
  key: feature({
    header: place,
    query: place,
    cookie: place,
    signatureValidation: feature({
      algorithm: mostly(['MasheryMD5'], 'MD4'),
      header: oneOf('X-Sig'),
      query: place,
      secret: oneOf('$tyk_meta.s'),
      errorCode: oneOf(0, 403),
    }),
  }),
  basic: feature({
    header: place,
    cacheTTL: oneOf(0, 9),
    extractCredentialsFromBody: feature({ userRegexp: pattern, passwordRegexp: pattern }),
  }),
  jwt: feature({
    cookie: place,
    source: mostly(['', 'c2VjcmV0', 'https://id.test/jwks'], '!'),
    jwksURIs: some({ url: 'https://id.test/2', cacheTimeout: '5m' }),
    identityBaseField: oneOf('', 'email'),
    subjectClaims: some('uid'),
    policyFieldName: oneOf('', 'pol'),
    scopes: partial({ claimName: oneOf('scp'), scopeToPolicyMapping: some({ scope: 'a', policyId: 'p' }) }),
  }),
});

const extension = fc.record({
  info: fc.record({
    id: oneOf('pets'),
    expiration: mostly(['', '2031-01-02 03:04'], 'later'),
    state: partial({ active: on, internal: on }),
    versioning: feature({
      name: oneOf('v1'),
      location: mostly(['header', 'url', 'url-param'], 'body'),
      key: oneOf('X-V'),
      versions: some({ name: 'v2', id: 'b' }),
      urlVersioningPattern: pattern,
    }),
  }),
  upstream: fc.record({
    url: fc.oneof(url, oneOf('tyk://other/x')),
    rateLimit,
    enforceTimeout: feature({ duration }),
    loadBalancing: feature({
      skipUnavailableHosts: on,
      targets: fc.array(fc.record({ url, weight: oneOf(0, 1, 3) }), { maxLength: 2 }),
    }),
    uptimeTests: feature({ tests: some({ url: '/up', timeout: '2s', method: 'head' }) }),
    mutualTLS: feature({ domainToCertificateMapping: some({ domain: 'A.test', certificate: 'c' }) }),
    certificatePinning: feature({ domainToPublicKeysMapping: some({ domain: '*', publicKeys: ['a', 'b'] }) }),
    tlsTransport: partial({ insecureSkipVerify: on, minVersion: oneOf('', '1.2') }),
  }),
  server: fc.record({
    listenPath: fc.record({ value: mostly(['/pets/', '/{id}'], 'pets'), strip: on }),
    customDomain: feature({ name: mostly(['', 'Pets.test'], 'a/b'), certificates: some('c') }),
    clientCertificates: feature({ allowlist: some('c') }),
    ipAccessControl: feature({ allow: some('10.0.0.0/8'), block: fc.array(mostly(['::1'], 'x'), { maxLength: 1 }) }),
    eventHandlers: fc.array(
      fc.record({
        enabled: on,
        trigger: oneOf('AuthFailure'),
        type: oneOf('log', 'webhook'),
        url,
        method: oneOf('', 'post'),
        cooldownPeriod: oneOf('', '1500ms'),
      }),
      { maxLength: 2 },
    ),
    authentication: feature({
      securitySchemes,
      stripAuthorizationData: on,
      baseIdentityProvider: oneOf('', 'basic_auth_user'),
      hmac: feature({ header: place, allowedClockSkew: oneOf(0, 5) }),
      customKeyLifetime: feature({ value: oneOf('90s'), respectValidity: on }),
    }),
  }),
  middleware: fc.record({
    operations: fc.record({ op: rules }),
    global: partial({
      cors: feature({ allowedOrigins: some('https://A.test'), allowedMethods: some('put'), optionsPassthrough: on }),
      cache: feature({
        timeout: oneOf(0, 9),
        cacheAllSafeRequests: on,
        cacheByHeaders: some(' X-A'),
        enableUpstreamCacheControl: on,
      }),
      transformRequestHeaders: edits,
      transformResponseHeaders: edits,
      contextVariables: feature(),
      trafficLogs: feature(),
      requestSizeLimit: feature({ value: oneOf(0, 9) }),
      skipRateLimit: on,
      skipQuotaReset: on,
    }),
  }),
});

const description = {
  openapi: '3.0.3',
  info: { title: 'Pets' },
  paths: { '/pets/{value}': { get: { operationId: 'op' } } },
  security: [{ key: [], basic: [], jwt: [] }],
  components: {
    securitySchemes: {
      key: { type: 'apiKey', in: 'query', name: 'k' },
      basic: { type: 'http', scheme: 'basic' },
      jwt: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
    },
  },
};

/** The model as plain data, or the code of its error. */
function outcomeOf(read) {
  try {
    const { warnings: _, ...api } = read();
    const plain = (_name, value) => (value instanceof Map ? [...value] : value === Infinity ? 'Infinity' : value);
    return JSON.parse(JSON.stringify(api, plain));
  } catch (error) {
    return error.code ?? error;
  }
}

test('an OAS definition and its classic view are read into the same model, or both rejected', () => {
  let read = 0;
  const property = fc.property(extension, oneOf(standardCompat, tykCompat), (fields, compat) => {
    const document = { ...description, [TYK_EXTENSION]: fields };
    const direct = outcomeOf(() => readOasApi(document, compat));
    expect(direct).toEqual(outcomeOf(() => readApi({ ...classicFormOf(document), is_oas: false }, compat)));
    if (direct.id) read++;
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 400) });
  expect(read).toBeGreaterThan(100);
});
