import type { Figures, Totals } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { withQuery } from '../lib/api.ts';
import { count, DAY_SECONDS, milliseconds, share } from '../lib/format.ts';
import { filterFields, type HashRoute } from '../lib/hash-route.ts';
import { useLoad, useSettled } from '../lib/load.ts';
import { useSession } from '../lib/session.ts';
import { TenantField } from '../tenants/tenant-field.tsx';
import { Chart, INKS, type Line } from '../ui/chart.tsx';
import { Field, type Options } from '../ui/form.tsx';
import { Card, Heading, Stats } from '../ui/layout.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { Rankings } from './rankings.tsx';

const POLL_MS = 5000;

const RANGES: Options = [
  ['', 'Last hour'],
  ['day', 'Last 24 hours'],
  ['week', 'Last 7 days'],
  ['month', 'Last 30 days'],
];

/** Without `from`, each resolution has a range of its own that ends now. */
function spanOf(range: string | undefined): Record<string, string> {
  if (range === 'week')
    return { resolution: 'hour', from: new Date(Date.now() - 7 * DAY_SECONDS * 1000).toISOString() };
  return { resolution: range === 'day' ? 'hour' : range === 'month' ? 'day' : 'minute' };
}

export function TrafficPage({ query }: HashRoute): VNode {
  const span = useMemo(() => spanOf(query.range), [query.range]);
  const { api, key, tenant } = query;
  const isOperator = useSession().tenant === null;
  // Totals by target are the operator's, and are not kept by key.
  const group_by = isOperator && !key ? 'api,key,reason,target' : 'api,key,reason';
  const path = withQuery('/tyk/analytics', { ...span, api, key, tenant, group_by, limit: 9 });
  const totals = useLoad<Totals>(useSettled(path), POLL_MS);
  const filter = filterFields(query);
  return (
    <>
      <Heading title="Traffic" note="All nodes together. The last few seconds may not be counted yet." />
      <div class="filters">
        <Field {...filter('range')} label="Range" options={RANGES} />
        <Field {...filter('api')} label="API" placeholder="All" />
        <Field {...filter('key')} label="Key id" placeholder="All" />
        {isOperator && <TenantField {...filter('tenant')} placeholder="All" />}
      </div>
      <Await on={totals}>
        {(data) =>
          data.total.requests > 0 ? (
            <Report {...data} />
          ) : (
            <Card>
              <Empty icon="traffic" title="No requests in this range">
                <p>They appear here a few seconds after a node has answered them.</p>
              </Empty>
            </Card>
          )
        }
      </Await>
    </>
  );
}

function Report({ total, series, groups, resolution }: Totals): VNode {
  const times = series.map(({ time }) => time);
  const line = (label: string, ink: string, pick: (figures: Figures) => number | null): Line => ({
    label,
    ink,
    values: series.map(pick),
  });
  return (
    <>
      <Stats
        figures={{
          Requests: count(total.requests),
          Refused: share(total.refused, total.requests),
          'Server errors': share(total.server_errors, total.requests),
          'Median latency': milliseconds(total.latency_ms.p50),
          'p99 latency': milliseconds(total.latency_ms.p99),
        }}
      />
      <div class="halves">
        <Card title={`Requests and errors per ${resolution}`} padded>
          <Chart
            label="Requests and errors over time"
            times={times}
            format={count}
            lines={[
              line('Requests', INKS.blue, ({ requests }) => requests),
              line('4xx', INKS.amber, ({ client_errors }) => client_errors),
              line('5xx', INKS.red, ({ server_errors }) => server_errors),
            ]}
          />
        </Card>
        <Card title="Latency" padded>
          <Chart
            label="Percentiles of latency over time"
            times={times}
            format={milliseconds}
            lines={[
              line('p50', INKS.teal, ({ latency_ms }) => latency_ms.p50),
              line('p95', INKS.blue, ({ latency_ms }) => latency_ms.p95),
              line('p99', INKS.amber, ({ latency_ms }) => latency_ms.p99),
            ]}
          />
        </Card>
      </div>
      <Rankings groups={groups} />
    </>
  );
}
