import type { Limit } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { count, fromNow, moment, period, words } from '../lib/format.ts';
import type { Parent } from './layout.tsx';

export type Tone = 'good' | 'warn' | 'bad' | 'accent' | 'plain';

const TONES: Readonly<Record<string, Tone>> = {
  active: 'good',
  enabled: 'good',
  tenant_disabled: 'bad',
  closed: 'good',
  master: 'accent',
  disabled: 'warn',
  expired: 'warn',
  revoked: 'bad',
  open: 'bad',
  denied: 'bad',
};

export function Badge({ tone = 'plain', children }: Parent & { tone?: Tone }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export const Status = ({ of }: { of: string }): VNode => <Badge tone={TONES[of]}>{words(of)}</Badge>;

export function When({ time }: { time: string | null }): VNode {
  if (!time) return <span class="muted">Never</span>;
  return (
    <time dateTime={time} title={moment(time)}>
      {fromNow(time)}
    </time>
  );
}

export function Used({ limit }: { limit: Limit }): VNode {
  const { soft, excess = 0 } = limit;
  const used = limit.max - Math.max(0, limit.remaining) + excess;
  return (
    <div class="used">
      <span>
        {count(used)} of {count(limit.max)}{' '}
        <span class="muted">
          {period(limit)}
          {soft && ', soft'}
        </span>
      </span>
      <progress
        class={used < 0.9 * limit.max ? '' : soft ? 'warn' : 'bad'}
        value={used}
        max={limit.max}
        aria-label="Used"
      />
      {excess > 0 && <strong>{count(excess)} over</strong>}
    </div>
  );
}
