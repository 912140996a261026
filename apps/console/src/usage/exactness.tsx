import type { UsageReport } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { amount, count, moment } from '../lib/format.ts';
import { Notice } from '../ui/states.tsx';

type Cost = UsageReport['may_be_short_by'];

const UNITS = ['requests', 'tokens', 'usd'] as const;
const MAX_GAPS_SHOWN = 10;

const CAUSES: Readonly<Record<UsageReport['gaps'][number]['cause'], string>> = {
  running: 'has requests that have not ended, or are not written yet',
  node_lost: 'was killed or cut off before it wrote its counts',
  store_lost: 'wrote counts that the store has lost',
};

const textOf = (cost: Cost): string =>
  UNITS.flatMap((unit) => (cost[unit] > 0 ? amount(unit, cost[unit]) : [])).join(', ');

/** For a CSV file, which is read later than the page. `bound` is its header `X-Conclave-May-Be-Short-By`. */
export function warningsOfBound(bound: string | null): string[] {
  if (bound === 'unknown') return ['It lacks the use on nodes of an earlier release.'];
  const pairs = (bound ?? '').split(', ').map((pair) => pair.split('='));
  const most = textOf(Object.fromEntries(pairs.map(([unit, figure]) => [unit, Number(figure)])));
  return most ? [`Over all tenants, it may be short by up to ${most}.`] : [];
}

export function Exactness({ exact, may_be_short_by, gaps, warnings = [] }: UsageReport): VNode {
  const most = textOf(may_be_short_by);
  return (
    <>
      {exact ? (
        <p class="muted">The report is exact: nothing that was admitted up to now is missing.</p>
      ) : (
        <Notice tone="warn">
          <div>
            <p>The report is not exact.{most && ` Over all tenants, it may be short by up to ${most}.`}</p>
            {gaps.slice(0, MAX_GAPS_SHOWN).map((gap, at) => (
              <p key={at}>
                {gap.node} {CAUSES[gap.cause]}: {textOf(gap) || 'nothing so far'}, from {moment(gap.from)}.
              </p>
            ))}
            {gaps.length > MAX_GAPS_SHOWN && <p>And {count(gaps.length - MAX_GAPS_SHOWN)} more.</p>}
          </div>
        </Notice>
      )}
      {warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
    </>
  );
}
