import type { Spend } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { amount, count, dollars, period } from '../lib/format.ts';
import { Card, type Parent } from '../ui/layout.tsx';
import { When } from '../ui/marks.tsx';

const SOURCES: Readonly<Record<Spend['source'], string>> = {
  key: "The key's",
  plan: "The plan's",
  pool: "The plan's shared",
  tenant: "The tenant's",
};

const KINDS: Readonly<Record<Spend['kind'], string>> = {
  quota: 'quota',
  budget: 'budget',
  credit: 'credit',
  in_flight: 'requests in flight',
};

const MILLION = 1_000_000;

/** Subtracts whole millionths, since the difference of two amounts in dollars would drift. */
const excessOf = ({ unit, spent, max }: Spend): number =>
  unit === 'usd' ? (Math.round(spent * MILLION) - Math.round(max * MILLION)) / MILLION : spent - max;

function figuresOf(spend: Spend): string {
  const { kind, unit, max, spent, reserved, remaining } = spend;
  const figure = unit === 'usd' ? dollars : count;
  if (kind === 'in_flight') return `${count(spent + reserved)} of ${count(max)}`;
  if (kind === 'credit') return `${figure(remaining)} left of ${amount(unit, max)}`;
  return `${figure(spent)} of ${amount(unit, max)} ${period(spend)}`;
}

function SpendBar({ spend }: { spend: Spend }): VNode {
  const { kind, source, unit, max, spent, reserved, soft, resets_at } = spend;
  const title = `${SOURCES[source]} ${soft ? 'soft ' : ''}${KINDS[kind]}`;
  const widthOf = (part: number): { width: string } => ({
    width: `${Math.min(100, (100 * Math.max(0, part)) / max)}%`,
  });
  const tone = spent < 0.9 * max ? '' : soft ? 'warn' : 'bad';
  return (
    <li>
      <span class="muted">{title}</span>
      <span>{figuresOf(spend)}</span>
      <div class={`spend-bar ${tone}`} aria-hidden="true">
        <div style={widthOf(spent)} />
        <div class="reserved" style={widthOf(reserved)} />
      </div>
      <small>
        {spent > max && <strong>{amount(unit, excessOf(spend))} over</strong>}
        {reserved > 0 && kind !== 'in_flight' && <span>{amount(unit, reserved)} reserved</span>}
        {resets_at && (
          <span>
            Resets <When time={resets_at} />
          </span>
        )}
      </small>
    </li>
  );
}

export function SpendBars({ spend }: { spend: readonly Spend[] }): VNode {
  return (
    <ul class="spend" aria-label="Spend">
      {spend.map((each, at) => (
        <SpendBar key={at} spend={each} />
      ))}
    </ul>
  );
}

/** Nothing where nothing is metered. A node of an earlier release gives no spend at all. */
export function SpendCard({ spend = [], children }: Parent & { spend?: readonly Spend[] }): VNode | null {
  if (spend.length === 0 && !children) return null;
  return (
    <Card title="Spend" padded>
      {spend.length > 0 && <SpendBars spend={spend} />}
      {children}
    </Card>
  );
}
