import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TYK_API, TYK_POLICY, writeView } from './tyk-views.ts';

const api = { api_id: 'a', proxy: { listen_path: '/a/', target_url: 'http://x' }, tags: [], CORS: { enable: false } };
const policy = { id: 'p', active: true, rate: 5, per: 1, access_rights: { a: { api_id: 'a', versions: ['Default'] } } };

it.each([
  [TYK_API, api, { proxy: { ...api.proxy, enable_load_balancing: true } }],
  [TYK_API, api, { global_rate_limit: { rate: 5, per: 1, disabled: true } }],
  [TYK_API, api, { global_rate_limit: { rate: 5, per: 0 } }],
  [TYK_API, api, { disable_rate_limit: true }],
  [TYK_API, api, { Use_Keyless: true }],
  [TYK_API, api, { Active: false }],
  [TYK_API, api, { active: false }],
  [TYK_API, api, { version_data: { not_versioned: true, versions: { Default: { override_target: 'http://y' } } } }],
  [TYK_POLICY, policy, { partitions: { rate_limit: true } }],
  [TYK_POLICY, policy, { is_inactive: true }],
  [TYK_POLICY, policy, { 'x-conclave': { budgets: { usd: '5/day' } } }],
  [TYK_POLICY, policy, { access_rights: { a: { api_id: 'a', limit: { rate: 1, per: 1 } } } }],
])('has no form for a definition with more than the form shows: case %#', (view, simple, more) => {
  expect([view.isWhole(simple), view.isWhole({ ...simple, ...more })]).toEqual([true, false]);
});

it('reads from a policy what was written to it, after any edits', () => {
  const edit = fc.constantFrom(
    ...[undefined, '5/min', '7/s fixed'].map((rate_limit) => ({ rate_limit })),
    ...[undefined, '9/month', '9/day', '9/ever', '9/month soft'].map((quota) => ({ quota })),
    ...[undefined, [{ unit: 'usd', max: 0.5, calendar_month: true }]].map((budgets) => ({ budgets })),
    ...[undefined, 3].map((max_in_flight) => ({ max_in_flight })),
    ...[undefined, []].flatMap((list) => [{ models: list }, { thresholds: list }]),
    ...[undefined, [], ['a', 'b']].map((apis) => ({ apis })),
    ...[undefined, true].flatMap((flag) => [{ pooled: flag }, { shared: flag }]),
  );
  fc.assert(
    fc.property(fc.constantFrom(policy, { id: 'p', active: true }), fc.array(edit), (start, edits) => {
      edits.reduce((tyk, change) => {
        const wanted = { ...TYK_POLICY.read(tyk), ...change };
        const next = writeView(TYK_POLICY, tyk, wanted);
        expect([TYK_POLICY.read(next), TYK_POLICY.isWhole(next)]).toEqual([wanted, true]);
        return next;
      }, start);
    }),
    { seed: 18 },
  );
});
