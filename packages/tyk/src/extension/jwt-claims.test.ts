import { atOnce } from '@conclave/core';
import { expect, test } from 'vitest';
import { standardCompat } from '../compat.ts';
import { allFormats } from '../formats.ts';

const KEY_SET = { enable_jwt: true, jwt_signing_method: 'rsa', jwt_source: 'https://id.example.com/jwks' };
const proxy = { listen_path: '/a/', target_url: 'http://127.0.0.1:9' };
const read = (jwt, fields = KEY_SET) =>
  atOnce(
    allFormats(standardCompat)
      .api.at(-1)
      .read({ api_id: 'a', proxy, ...fields, ...(jwt && { 'x-conclave': { jwt } }) }),
  );

test('a classic definition takes an issuer and an audience', () => {
  const { auth, warnings, authRequirements } = read({ issuer: 'us', audience: ['shop', 'bank'] });
  expect(auth.jwt).toMatchObject({ issuers: ['us'], audiences: ['shop', 'bank'] });
  expect([warnings ?? [], authRequirements.provider]).toEqual([[], undefined]);
});

test('a key set that is trusted without them draws a warning, and a secret does not', () => {
  expect(read().warnings).toMatchObject([{ message: expect.stringMatching(/any issuer and any audience/) }]);
  expect(read({ issuer: 'us' }).warnings).toMatchObject([
    { message: expect.stringMatching(/set x-conclave.jwt.audience$/) },
  ]);
  expect(read(undefined, { enable_jwt: true, jwt_source: 'c2VjcmV0' }).warnings ?? []).toEqual([]);
});

test.each([
  [{ issuer: [] }, KEY_SET, /jwt\.issuer/],
  [{ isuer: 'us' }, KEY_SET, /isuer/],
  [{ issuer: 'us', audience: 'shop' }, {}, /jwks_uri or public_key/],
])('%j is refused where it would check nothing', (jwt, fields, cause) => {
  expect(() => read(jwt, fields)).toThrow(cause);
});
