import { createHash, generateKeyPairSync, randomUUID } from 'node:crypto';
import { createSigner, httpbis } from 'http-message-signatures';
import { expect, it } from 'vitest';
import { sharedCluster } from '../support/vitest.js';
import { addKey, addTenant, atOnce, bearer, define, outcomeOf, shared, tally, use } from './support.js';

let [a, b] = [];
let tenant;
const cluster = sharedCluster({ nodes: 2 }, async (made) => {
  [a, b] = made.nodes;
  await define(a, 'apis', shared(made, 'shop'));
  tenant = await addTenant(a);
});

/** Signs with an independent library, and gives what `send` takes. */
async function signed(key, { method = 'GET', path = '/shop/x?a=1', body, fields, headers, ...paramValues } = {}) {
  const digest = body && { 'content-digest': `sha-256=:${createHash('sha256').update(body).digest('base64')}:` };
  const message = await httpbis.signMessage(
    {
      key,
      fields: fields ?? ['@method', '@target-uri', ...Object.keys(digest ?? {})],
      params: ['created', 'keyid', 'alg', 'nonce'],
      paramValues: { nonce: randomUUID(), ...paramValues },
    },
    { method, url: `https://api.example${path}`, headers: { host: 'api.example', ...digest, ...headers } },
  );
  return [`${method} ${path}`, { headers: message.headers, body }];
}

const hmacOf = ({ id, signing_secret }) => createSigner(Buffer.from(signing_secret), 'hmac-sha256', id);
const send = async (node, [line, options], otherLine) => outcomeOf(await node.send(otherLine ?? line, options));

it('takes a signed request once in the whole cluster, and the bare key never', async () => {
  const key = await addKey(a, tenant, { signing: { type: 'hmac' } });
  expect(await use(b, key.key)).toBe('401 request_unsigned');
  const message = await signed(hmacOf(key), { method: 'POST', body: '{"n":1}' });
  expect(tally(await atOnce([a, b], 10, (node) => send(node, message)))).toEqual({ 200: 1, '401 request_replayed': 9 });
  const [line, options] = await signed(hmacOf(key), { method: 'PUT', body: 'whole', headers: bearer(key.key) });
  expect((await b.send(line, options)).json.body).toBe('whole');

  const renewed = await a.must(`POST /tyk/v1/keys/${key.id}/regenerate`);
  expect([await send(b, await signed(hmacOf(key))), await send(b, await signed(hmacOf(renewed)))]).toEqual([
    '401 request_signature_invalid',
    200,
  ]);
});

it('rejects what the signature does not bind', async () => {
  const signer = hmacOf(await addKey(a, tenant, { signing: { type: 'hmac' } }));
  const invalid = '401 request_signature_invalid';
  expect(await send(b, await signed(signer), 'GET /shop/x?a=2')).toBe(invalid);
  expect(await send(b, await signed(signer), 'DELETE /shop/x?a=1')).toBe(invalid);
  expect(await send(b, await signed(signer, { fields: ['@method', '@authority', '@path'] }))).toBe(invalid);
  expect(
    await send(
      b,
      await signed(signer, { fields: ['@method', '@authority', '@path', '@query', '@query-param;name="a"'] }),
    ),
  ).toBe(200);
  expect(await send(b, await signed(signer, { method: 'POST', body: 'x', fields: ['@method', '@target-uri'] }))).toBe(
    invalid,
  );
  const [line, options] = await signed(signer, { method: 'POST', body: 'pay 1' });
  expect(await send(b, [line, { ...options, body: 'pay 9' }])).toBe(invalid);
  expect(await send(b, [line, { ...options, headers: { ...options.headers, Signature: '(' } }])).toBe(invalid);
  for (const minutes of [-6, 6]) {
    expect(await send(b, await signed(signer, { created: new Date(Date.now() + minutes * 60_000) }))).toBe(
      '401 request_signature_expired',
    );
  }
  const unsigned = await addKey(a, tenant);
  expect(await send(b, await signed(hmacOf({ ...unsigned, signing_secret: 'guess' })))).toBe('401 key_unknown');
});

it.each([
  ['ed25519', ['ed25519'], (pem) => pem],
  ['ecdsa-p256-sha256', ['ec', { namedCurve: 'P-256' }], (pem) => pem.replaceAll('\n', '\\n')],
  ['ecdsa-p384-sha384', ['ec', { namedCurve: 'P-384' }], (pem) => Buffer.from(pem).toString('base64')],
  ['rsa-pss-sha512', ['rsa', { modulusLength: 2048 }], (pem) => pem],
  ['rsa-v1_5-sha256', ['rsa', { modulusLength: 2048 }], (pem) => pem],
])('finds a public key by its fingerprint, for %s', async (algorithm, kind, write) => {
  const { publicKey, privateKey } = generateKeyPairSync(...kind);
  const pem = publicKey.export({ type: 'spki', format: 'pem' });
  const signing = { type: 'public_key', public_key: write(pem) };
  const key = await addKey(a, tenant, { signing });
  const fingerprint = createHash('sha256')
    .update(publicKey.export({ type: 'spki', format: 'der' }))
    .digest('hex');
  expect(key.signing.fingerprint).toBe(fingerprint);
  expect(await send(b, await signed(createSigner(privateKey, algorithm, fingerprint)))).toBe(200);
  expect(await send(b, await signed(createSigner(Buffer.from(pem), 'hmac-sha256', fingerprint)))).toBe(
    '401 request_signature_invalid',
  );
  expect(outcomeOf(await a.admin('POST /tyk/v1/keys', { tenant, name: 'k', signing }))).toBe('409 public_key_taken');
  const successor = await a.must(`POST /tyk/v1/keys/${key.id}/rotate`);
  const [line, options] = await signed(createSigner(privateKey, algorithm, fingerprint));
  expect((await b.send(line, options)).json.headers['x-conclave-key-id']).toBe(successor.id);
});

it('gives a signed key no grace without the store, and knows a mistyped key without it', async () => {
  const node = await cluster().addRelayedNode();
  const [plain, signing] = [await addKey(a, tenant), await addKey(a, tenant, { signing: { type: 'hmac' } })];
  expect([await use(node, plain.key), await send(node, await signed(hmacOf(signing)))]).toEqual([200, 200]);
  node.relay.refuse();
  expect([await use(node, plain.key), await send(node, await signed(hmacOf(signing)))]).toEqual([
    200,
    '503 store_unavailable',
  ]);
  expect(await use(node, `${plain.key.slice(0, -1)}0`)).toBe('401 key_malformed');
});
