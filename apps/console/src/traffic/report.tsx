import type { Figures, Totals } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { count, milliseconds, share } from '../lib/format.ts';
import { Chart, INKS, type Line } from '../ui/chart.tsx';
import { Card, Stats } from '../ui/layout.tsx';
import { withNote } from '../ui/table.tsx';
import { Rankings } from './rankings.tsx';
import { Responses } from './responses.tsx';
import { ERRORS } from './results.ts';

const ERROR_INKS = [INKS.teal, INKS.violet, INKS.amber, INKS.red];

export function Report(totals: Totals): VNode {
  const { total, series, groups, resolution } = totals;
  const isDaily = resolution === 'day';
  const axis = { isDaily, times: series.map(({ time }) => time) };
  const zone = <small>{isDaily ? 'Days are in UTC' : 'In your time zone'}</small>;
  const line = (label: string, ink: string, pick: (figures: Figures) => number | null): Line => ({
    label,
    ink,
    values: series.map(pick),
  });
  const errors = ERRORS.map(({ label, countIn }) => [
    label,
    withNote(count(countIn(total)), share(countIn(total), total.requests)),
  ]);
  return (
    <>
      <Stats
        figures={{
          Requests: count(total.requests),
          ...Object.fromEntries(errors),
          'Median latency': withNote(milliseconds(total.latency_ms.p50), `p99 ${milliseconds(total.latency_ms.p99)}`),
        }}
      />
      <div class="halves">
        <Card title={`Requests per ${resolution}`} aside={zone} padded>
          <Chart
            {...axis}
            label="Requests over time"
            format={count}
            lines={[
              line('Requests', INKS.blue, ({ requests }) => requests),
              ...ERRORS.map(({ label, countIn }, at) => line(label, ERROR_INKS[at] ?? INKS.grey, countIn)),
            ]}
          />
        </Card>
        <Card title="Latency" aside={zone} padded>
          <Chart
            {...axis}
            label="Latency over time"
            format={milliseconds}
            lines={[
              line('p50', INKS.teal, ({ latency_ms }) => latency_ms.p50),
              line('p95', INKS.blue, ({ latency_ms }) => latency_ms.p95),
              line('p99', INKS.amber, ({ latency_ms }) => latency_ms.p99),
            ]}
          />
        </Card>
      </div>
      <Responses {...totals} />
      <Rankings groups={groups} />
    </>
  );
}
