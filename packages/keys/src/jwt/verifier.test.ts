import { createSecretKey, generateKeyPairSync } from 'node:crypto';
import { ManualClock, silentLogger } from '@conclave/core';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { jwk, jwt } from '../../../../test/compat/scenarios/lib/credentials.mjs';
import { startServer } from '../../../../test/support/http.js';
import { JwtVerifier } from './verifier.ts';

const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const rules = {
  algorithms: ['ES256'],
  key: pair.publicKey,
  issuers: ['us'],
  audiences: ['shop'],
  authorizedParties: ['app'],
  needsExpiry: true,
};

function start() {
  const clock = new ManualClock();
  const usual = { iss: 'us', aud: ['x', 'shop'], azp: 'app', exp: clock.now() / 1000 + 86_400 };
  const token = (claims = {}, header = {}) => jwt('ES256', pair.privateKey, { ...usual, ...claims }, header);
  return { clock, token, verifier: new JwtVerifier({ clock, logger: silentLogger }) };
}

test.each([
  [{ iss: 'them' }, 'issuer'],
  [{ iss: ['us'] }, 'issuer'],
  [{ aud: 'shopping' }, 'audience'],
  [{ azp: undefined }, 'authorized_party'],
  [{ exp: undefined }, 'expired'],
  [{ exp: '9999999999' }, 'expired'],
  [{ nbf: 9e9 }, 'not_yet_valid'],
  [{ iat: 9e9 }, 'issued_in_future'],
])('%j fails as %s', async (claims, failure) => {
  const { verifier, token } = start();
  expect(await verifier.verify(token(claims), rules)).toBe(failure);
});

test('a token that passed once still has to fit the key, the algorithm and the time', async () => {
  const { verifier, token, clock } = start();
  const shown = token();
  expect(await verifier.verify(shown, rules)).toMatchObject({ claims: { iss: 'us' } });
  expect(await verifier.verify(shown, { ...rules, key: createSecretKey(Buffer.from('x')) })).toBe('signature');
  expect(await verifier.verify(shown, { ...rules, algorithms: ['RS256'] })).toBe('algorithm');
  clock.advance(86_400_000);
  expect(await verifier.verify(shown, rules)).toBe('expired');
});

test('no change to the header or the claims passes', async () => {
  const { verifier, token } = start();
  const shown = token();
  const property = fc.asyncProperty(fc.nat(shown.lastIndexOf('.')), fc.string({ minLength: 1 }), async (at, text) => {
    expect(await verifier.verify(shown.slice(0, at) + text + shown.slice(at), rules)).toBeTypeOf('string');
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('unknown kids do not flood the provider, and its keys outlast its outage for an hour', async () => {
  const { verifier, token, clock } = start();
  let [fetches, status] = [0, 200];
  const provider = await startServer((_request, response) => {
    fetches++;
    response.writeHead(status).end(JSON.stringify({ keys: [{ kty: 'new' }, jwk(pair, 'k', 'ES256')] }));
  });
  onTestFinished(provider.stop);
  const verify = (kid) =>
    verifier.verify(token({}, { kid }), { algorithms: ['ES256'], keySets: [{ url: provider.url }] });
  await Promise.all([verify('k'), verify('k')]);
  for (const kid of ['a', 'b', 'c']) expect(await verify(kid)).toBe('signature');
  expect(fetches).toBe(2);
  status = 500;
  clock.advance(600_000);
  expect(await verify('k')).toHaveProperty('claims');
  clock.advance(3_600_000);
  expect(await verify('k')).toBe('keys_unavailable');
});
