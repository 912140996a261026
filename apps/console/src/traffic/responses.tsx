import type { Figures, Ranked, Totals } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { count, share, words } from '../lib/format.ts';
import { Card } from '../ui/layout.tsx';
import { Table, withNote } from '../ui/table.tsx';
import { counted, cutNote, Narrow } from './cells.tsx';
import { RESULTS } from './results.ts';

const WHO: Readonly<Record<keyof Figures['results'], string>> = {
  upstream: 'Upstream',
  gateway: RESULTS.gateway.label,
  rejected: 'Rejected by the gateway',
  failed: RESULTS.failed.label,
  abandoned: RESULTS.abandoned.label,
};

function whoIn({ results }: Figures): (readonly [who: string, requests: number])[] {
  const all = Object.entries(WHO).map(([result, who]) => [who, results[result as keyof typeof WHO]] as const);
  return all.filter(([, requests]) => requests > 0);
}

const reasonOf = (code: string): string =>
  words(code).replace(/\b(api|jwt|jwks|tls|url|json)\b/gi, (name) => name.toUpperCase());

const byValue = ({ value }: Ranked): string => value;

/** The requests by who responded, by status, and by the gateway's reason. */
export function Responses({ total, groups: { status = [], reason = [] } }: Totals): VNode {
  return (
    <div class="halves">
      <Card title="Who responded">
        <Table
          label="Who responded"
          rows={Object.values(RESULTS)}
          idOf={({ label }) => label}
          columns={{
            Result: ({ label, meaning }) => withNote(label, meaning),
            Requests: ({ countIn }) => count(countIn(total)),
            Share: ({ countIn }) => share(countIn(total), total.requests),
          }}
        />
      </Card>
      <div class="stack">
        <Card title="By status" aside={cutNote(status)}>
          <Table
            label="By status"
            rows={[...status].sort((a, b) => Number(a.value) - Number(b.value))}
            idOf={byValue}
            columns={{
              Status: ({ value }) => <strong>{value}</strong>,
              Requests: ({ requests }) => counted(requests, total.requests),
              'Who responded': (row) =>
                whoIn(row).map(([who, requests]) => <div key={who}>{`${who}: ${count(requests)}`}</div>),
              Filter: ({ value }) => <Narrow by="status" value={value} />,
            }}
          />
        </Card>
        {reason.length > 0 && (
          <Card title="Rejections and failures" aside={cutNote(reason)}>
            <Table
              label="Rejections and failures"
              rows={reason}
              idOf={byValue}
              columns={{
                Reason: (row) => withNote(reasonOf(row.value), whoIn(row)[0]?.[0]),
                Requests: ({ requests }) => counted(requests, total.requests),
                Filter: ({ value }) => <Narrow by="reason" value={value} name={reasonOf(value)} />,
              }}
            />
          </Card>
        )}
      </div>
    </div>
  );
}
