// The ways to authenticate, in the standard style. The compat scenarios cover Tyk's.
import { generateKeyPairSync, hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { base64, basic, fromNow, jwk, jwt, signature } from '../compat/scenarios/lib/credentials.mjs';
import { session, using } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey, burst, define, quota } from './support.js';

const SECRET = 'a-shared-secret';
const bySecret = { enable_jwt: true, jwt_source: base64(SECRET), jwt_default_policies: ['all'] };
const cluster = sharedCluster({ nodes: 2 }, async (started) => {
  await define(started.nodes[0], 'policies', { id: 'all', ...quota(100), access_rights: { jwt: {}, jwks: {} } });
  const claims = {
    enable_context_vars: true,
    version_data: { versions: { Default: { global_headers: { 'x-sub': '$tyk_context.jwt_claims_sub' } } } },
  };
  const both = {
    use_basic_auth: true,
    use_standard_auth: true,
    base_identity_provided_by: 'basic_auth_user',
    auth_configs: { authToken: { auth_header_name: 'X-Key' } },
  };
  await define(
    started.nodes[0],
    'apis',
    started.api('token'),
    started.api('basic', { use_basic_auth: true }),
    started.api('jwt', { ...bySecret, ...claims }),
    started.api('hmac', { enable_signature_checking: true, hmac_allowed_clock_skew: 60_000 }),
    started.api('both', both),
  );
});
const node = (at = 0) => cluster().nodes[at];
const user = (password) => session(['basic', 'token', 'both'], { basic_auth_data: { password } });

async function outcome(id, authorization, headers, at) {
  const { status, json } = await node(at).send(`GET /${id}/`, {
    headers: { ...(authorization && { authorization }), ...headers },
  });
  return status === 200 ? 'ok' : `${status} ${json.code}`;
}

test('a password is stored as bcrypt, may hold a colon, and changes on every node at once', async () => {
  const { key_hash } = await node().must('POST /tyk/keys/ada', user('a:é'));
  const stored = JSON.parse(await cluster().redis.call('get', `apikey-${key_hash}`));
  expect(stored.basic_auth_data).toEqual({ password: expect.stringMatching(/^\$2.\$10\$/), hash_type: 'bcrypt' });
  expect(await outcome('basic', basic('ada', 'a:é'), {}, 1)).toBe('ok');
  await node().must('PUT /tyk/keys/ada', user('second'));
  expect(await outcome('basic', basic('ada', 'a:é'), {}, 1)).toBe('401 password_wrong');
  await node().must('PUT /tyk/keys/ada', await node().must('GET /tyk/keys/ada'));
  expect(await outcome('basic', basic('ada', 'second'), {}, 1)).toBe('ok');
});

test("a user's name is no token, and a token is no user", async () => {
  await node().must('POST /tyk/keys/grace', user('hopper'));
  expect(await outcome('token', 'grace')).toBe('401 key_unknown');
  expect(await outcome('basic', basic(await addKey(node(), {}, ['basic']), ''))).toBe('401 password_wrong');
});

test('a deleted token is rejected even where the password gives the identity', async () => {
  await node().must('POST /tyk/keys/linus', user('pw'));
  const key = await addKey(node(), {}, ['both']);
  expect(await outcome('both', basic('linus', 'pw'), { 'x-key': key }, 1)).toBe('ok');
  await node().must(`DELETE /tyk/keys/${key}`);
  expect(await outcome('both', basic('linus', 'pw'), { 'x-key': key }, 1)).toBe('401 key_unknown');
});

test.each([
  [undefined, '401 jwt_missing'],
  ['a.b', '401 jwt_malformed'],
  [jwt('HS256', SECRET, { sub: 'a' }, { alg: 'none' }), '401 jwt_wrong_algorithm'],
  [jwt('HS256', 'other', { sub: 'a' }), '401 jwt_bad_signature'],
  [jwt('HS256', SECRET, { sub: 'a', exp: fromNow(-9) }), '401 jwt_expired'],
  [jwt('HS256', SECRET, {}), '401 jwt_without_identity'],
])('bad JWT %# has its own code', async (token, expected) => {
  expect(await outcome('jwt', token)).toBe(expected);
});

test("a JWT's subject has one quota on all nodes, and is disabled through the key that Tyk keeps for it", async () => {
  const options = using(jwt('HS512', SECRET, { sub: 'ada' }));
  const responses = [await node(0).send('GET /jwt/', options), await node(1).send('GET /jwt/', options)];
  expect(responses.map(({ headers, json }) => [headers['x-ratelimit-remaining'], json.headers['x-sub']])).toEqual([
    ['99', 'ada'],
    ['98', 'ada'],
  ]);
  await node().must(`POST /tyk/keys/${hash('md5', 'ada')}`, session(['jwt'], { is_inactive: true }));
  expect(await outcome('jwt', options.headers.authorization, {}, 1)).toBe('401 key_disabled');
});

test('a key set is followed when it rotates, and can be flushed on every node', async () => {
  const pairs = [1, 2].map(() => generateKeyPairSync('ec', { namedCurve: 'P-256' }));
  let published = 0;
  const provider = cluster().own(
    await startServer((_request, response) =>
      response.end(JSON.stringify({ keys: [jwk(pairs[published], `k${published}`, 'ES256')] })),
    ),
  );
  await define(
    node(),
    'apis',
    cluster().api('jwks', { ...bySecret, jwt_signing_method: 'ecdsa', jwt_source: provider.url }),
  );
  const signedBy = (at) => outcome('jwks', jwt('ES256', pairs[at].privateKey, { sub: 'a' }, { kid: `k${at}` }), {}, 1);
  expect(await signedBy(0)).toBe('ok');
  published = 1;
  expect([await signedBy(1), await signedBy(0)]).toEqual(['ok', '401 jwt_bad_signature']);
  published = 0;
  await node().must('DELETE /tyk/cache/jwks/jwks');
  await until('the other node drops the key', async () => (await signedBy(1)) !== 'ok');
});

test('a signature is missing, wrong or stale', async () => {
  const key = await addKey(node(), { hmac_enabled: true, hmac_string: 'shh' }, ['hmac']);
  const signed = (secret, date) => outcome('hmac', signature(key, secret, { date }), { date });
  const now = new Date().toUTCString();
  expect([
    await signed('shh', now),
    await outcome('hmac', key),
    await signed('x', now),
    await signed('shh', new Date(0).toUTCString()),
  ]).toEqual(['ok', '401 signature_missing', '401 signature_wrong', '401 signature_stale']);
});

test('a token may need a signature over itself and the time', async () => {
  const signature = {
    algorithm: 'MasherySHA256',
    header: 'X-Sig',
    secret: '$tyk_meta.secret',
    allowed_clock_skew: 120,
  };
  await define(node(), 'apis', cluster().api('mashery', { auth: { validate_signature: true, signature } }));
  await node().must('POST /tyk/keys/partner', session(['mashery'], { meta_data: { secret: 'shh' } }));
  const signedAt = (time) => outcome('mashery', 'partner', { 'x-sig': hash('sha256', `partnershh${time}`) });
  expect([await signedAt(fromNow(-5)), await signedAt(fromNow(-500))]).toEqual(['ok', '401 token_signature_wrong']);
});

test('webhooks hear of rejections and breakers, once for the cluster within their cooldown', async () => {
  const heard = [];
  const receiver = cluster().own(
    await startServer(async (request, response) => {
      const body = Buffer.concat(await request.toArray()).toString();
      if (request.url === '/hook') heard.push({ ...JSON.parse(body), token: request.headers['x-token'] });
      response.writeHead(request.url === '/hook' ? 200 : 500).end();
    }),
  );
  const handler_meta = {
    method: 'POST',
    target_path: `${receiver.url}/hook`,
    header_map: { 'X-Token': 't' },
    event_timeout: 600,
  };
  const names = ['AuthFailure', 'BreakerTripped', 'QuotaExceeded', 'RatelimitExceeded'];
  const events = Object.fromEntries(
    names.map((name) => [name, [{ handler_name: 'eh_web_hook_handler', handler_meta }]]),
  );
  const circuit_breakers = [
    { path: '/', method: 'GET', threshold_percent: 0.5, samples: 2, return_to_service_after: 600 },
  ];
  const patch = {
    proxy: { target_url: receiver.url },
    event_handlers: { events },
    version_data: { versions: { Default: { extended_paths: { circuit_breakers } } } },
  };
  await define(node(), 'apis', cluster().api('watched', patch));
  const keys = ['unknown', await addKey(node(), quota(1), ['watched']), await addKey(node(), burst(1), ['watched'])];
  for (const key of keys) for (const at of [0, 1, 0, 1]) await node(at).send('GET /watched/', using(key));
  await until('every event has come', () => new Set(heard.map(({ event }) => event)).size === names.length);
  expect(heard.map(({ event }) => event).sort()).toEqual(names);
  expect(heard).toContainEqual({
    event: 'AuthFailure',
    message: 'Auth Failure',
    path: '/watched/',
    origin: '127.0.0.1',
    key: '',
    token: 't',
  });
  expect(heard).toContainEqual({
    event: 'BreakerTripped',
    message: 'Breaker Tripped',
    api_id: 'watched',
    path: '/',
    token: 't',
  });
  expect(JSON.stringify(heard)).not.toContain(keys[1]);
});
