import { monthOf, queryUsage } from '@conclave/limits';
import { until } from '../../../../../test/support/wait.js';
import { serve } from '../../harness.fixture.ts';

/** One API in our format, and the key `k` on a plan with these fields. */
export async function serveMetered(api, plan, options) {
  const apis = [api].flat().map((each) => ({ kind: 'api', auth: 'key', ...each }));
  const served = await serve(apis, { plans: [{ id: 'plan', ...plan }], ...options });
  const { store, deps } = served;
  await served.putKey('k', { policyIds: ['plan'], apis: apis.map(({ id = 'shop' }) => id) });

  /** The sums of the usage report, once no request runs. */
  async function usage() {
    return until('no request runs', async () => {
      await deps.accounting.usage.flush();
      if ((await store.page('{conclave.usage}.gaps', { limit: 1 })).length > 0) return undefined;
      return (await queryUsage(store, { month: monthOf(store.now()), by: [], filter: {} })).total;
    });
  }

  /** What the quota and the daily budgets have been charged, once no request runs. */
  async function spent() {
    await usage();
    await deps.reservations.close(30_000);
    const counters = await store.read(
      ['', 'budget/tokens/86400', 'budget/usd/86400'].map((scope) => `quota.k${scope}`),
    );
    const [requests, tokens, usd] = counters.map((entry) => Number(entry?.value ?? 0));
    return { requests, tokens, usd };
  }

  return { ...served, usage, spent };
}
