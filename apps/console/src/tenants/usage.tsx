import type { DailyUse } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { count } from '../lib/format.ts';
import { Chart, INKS } from '../ui/chart.tsx';
import { Card } from '../ui/layout.tsx';

export const totalOf = (days: readonly DailyUse[]): number => days.reduce((sum, { requests }) => sum + requests, 0);

export function Usage({ days }: { days: readonly DailyUse[] }): VNode {
  return (
    <Card title="Requests on each day" aside={<small>In UTC</small>} padded>
      {totalOf(days) === 0 ? (
        <p class="muted">No key has been used in the last 30 days.</p>
      ) : (
        <Chart
          label={`${count(totalOf(days))} requests in the last 30 days`}
          isDaily
          hasBars
          times={days.map(({ date }) => date)}
          lines={[{ label: 'Requests', ink: INKS.blue, values: days.map(({ requests }) => requests) }]}
          format={count}
        />
      )}
    </Card>
  );
}
