import type { Key, Ranked, Totals } from '@conclave/admin/views';
import type { ComponentChildren, VNode } from 'preact';
import { count, milliseconds, share, words } from '../lib/format.ts';
import { useLoad } from '../lib/load.ts';
import { Card } from '../ui/layout.tsx';
import { Table } from '../ui/table.tsx';

const NATIVE_ID = /^[1-9A-Za-z]{8}$/;

function KeyName({ id }: { id: string }): VNode {
  const { data } = useLoad<Key>(NATIVE_ID.test(id) ? `/tyk/v1/keys/${id}` : undefined);
  return (
    <>
      {data?.name} <code class="muted">{id}</code>
    </>
  );
}

interface RankingProps {
  readonly title: string;
  readonly rows: readonly Ranked[] | undefined;
  nameOf(value: string): ComponentChildren;
}

function Ranking({ title, rows = [], nameOf }: RankingProps): VNode {
  // The empty value stands for the requests that had no API, key or reason.
  const named = rows.filter(({ value }) => value !== '');
  return (
    <Card title={title} padded>
      {named.length === 0 && <p class="muted">None in this range.</p>}
      <ol class="ranking" aria-label={title}>
        {named.map(({ value, requests }) => (
          <li key={value}>
            <span title={value}>{nameOf(value)}</span>
            <strong>{count(requests)}</strong>
            <progress value={requests} max={named[0]?.requests} aria-hidden="true" />
          </li>
        ))}
      </ol>
    </Card>
  );
}

/** Side by side, so that a canary can be compared with the other targets. */
function Targets({ rows }: { rows: readonly Ranked[] }): VNode {
  return (
    <Card title="Top targets" aside={<small>A request that was retried counts for its last target</small>}>
      <Table
        label="Top targets"
        rows={rows}
        idOf={({ value }) => value}
        columns={{
          Target: ({ value }) => <code>{value}</code>,
          Requests: ({ requests }) => count(requests),
          'Server errors': ({ server_errors, requests }) => share(server_errors, requests),
          'Median latency': ({ latency_ms }) => milliseconds(latency_ms.p50),
          'p99 latency': ({ latency_ms }) => milliseconds(latency_ms.p99),
        }}
      />
    </Card>
  );
}

export function Rankings({ groups: { api, key: keys, reason, target = [] } }: Pick<Totals, 'groups'>): VNode {
  return (
    <>
      <div class="thirds">
        <Ranking title="Top APIs" rows={api} nameOf={(id) => id} />
        <Ranking title="Top keys" rows={keys} nameOf={(id) => <KeyName id={id} />} />
        <Ranking title="Refusals and failures" rows={reason} nameOf={words} />
      </div>
      {target.length > 0 && <Targets rows={target} />}
    </>
  );
}
