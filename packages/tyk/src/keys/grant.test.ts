import { Grant } from '@conclave/keys';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { policy, rights, settings } from './keys.fixture.ts';
import { readSession } from './session.ts';

const counters = { quota: (scope) => `quota:${scope ?? ''}`, rate: (scope) => `rate:${scope ?? ''}` };

/** A key that holds the given policies, with `undefined` for one that has been deleted. */
function grantOf(document, ...patches) {
  const policies = patches.map((patch, at) => patch && policy(`p${at}`, patch));
  const terms = readSession({ apply_policies: patches.map((_, at) => `p${at}`), ...document }, settings);
  return new Grant({ id: 'k', terms, counters, bytes: 1, preconditions: [] }, (id) => policies[id.slice(1)]);
}

const on = (grant, id) => grant.accessTo({ id, orgId: 'acme' });

test('a policy that is out of use takes only its own APIs away', () => {
  const grant = grantOf({}, { ...rights('a'), active: false }, rights('b'));
  expect([grant.status, on(grant, 'a'), on(grant, 'b')]).toEqual(['active', undefined, expect.any(Object)]);
});

test('an API that moves to another organisation is closed to the very next request', () => {
  const grant = grantOf({}, { ...rights('a'), org_id: 'acme' });
  const opens = (orgId) => grant.accessTo({ id: 'a', orgId }) !== undefined;
  expect(['acme', 'rival', 'rival', 'acme'].map(opens)).toEqual([true, false, false, true]);
});

test('a suspending policy, or the key itself, disables the whole key', () => {
  expect(grantOf({}, { ...rights('a'), is_inactive: true }, rights('b')).status).toBe('disabled');
  expect(grantOf({ is_inactive: true }, rights('a')).status).toBe('disabled');
});

test("a key's own rights never stand in for those of a lost or emptied policy", () => {
  const quotaOnly = { partitions: { quota: true }, quota_max: 5 };
  expect(on(grantOf(rights('a'), quotaOnly), 'a').quota.max).toBe(5);
  expect(on(grantOf(rights('a'), undefined), 'a')).toBeUndefined();
  expect(on(grantOf(rights('a'), undefined, quotaOnly), 'a')).toBeUndefined();
  expect(on(grantOf(rights('a'), rights()), 'a')).toBeUndefined();
});

test("a policy does not open another organisation's API", () => {
  expect(on(grantOf({}, { ...rights('a'), org_id: 'other' }), 'a')).toBeUndefined();
});

test('a key without rights opens nothing, unless master keys are allowed', () => {
  expect(on(grantOf({}), 'a')).toBeUndefined();
  expect(readSession({}, { ...settings, allowMasterKeys: true }).opensEveryApi).toBe(true);
});

test('a limit of -1 beats any other, and one that is left out loses to any', () => {
  const limited = { ...rights('a'), rate: 5, per: 1, quota_max: 5 };
  expect(on(grantOf({}, limited, rights('a')), 'a')).toMatchObject({ rate: { max: 5 }, quota: { max: 5 } });
  const unlimited = { ...rights('a'), rate: -1, per: -1, quota_max: -1 };
  expect(on(grantOf({}, limited, unlimited), 'a')).toMatchObject({ rate: undefined, quota: undefined });
});

test('use is counted under the scope that Tyk chooses', () => {
  const scopes = (grant) => ['a', 'b'].map((id) => on(grant, id).quota.key);
  const metered = (...ids) => ({ ...rights(...ids), quota_max: 5 });
  const ownLimit = { quota_max: 5, access_rights: { a: { limit: { quota_max: 1 } }, b: {} } };
  expect(scopes(grantOf({}, metered('a', 'b')))).toEqual(['quota:', 'quota:']);
  expect(scopes(grantOf({}, metered('a'), metered('b')))).toEqual(['quota:p0', 'quota:p1']);
  expect(scopes(grantOf(ownLimit))).toEqual(['quota:a', 'quota:']);
  expect(scopes(grantOf({}, { ...ownLimit, partitions: { per_api: true } }))).toEqual(['quota:a', 'quota:p0']);
});

test('the order of policies does not change the limits', () => {
  const size = fc.integer({ min: -1, max: 6 });
  const limits = fc.record({ rate: size, per: size, quota_max: size, quota_renewal_rate: size });
  const property = fc.property(fc.array(limits, { minLength: 2, maxLength: 4 }), (list) => {
    const patches = list.map((each) => ({ ...rights('a'), ...each }));
    expect(on(grantOf({}, ...patches), 'a')).toEqual(on(grantOf({}, ...patches.toReversed()), 'a'));
  });
  fc.assert(property, { seed: 1 });
});
