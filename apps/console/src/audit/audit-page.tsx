import type { AuditEntry } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { withQuery } from '../lib/api.ts';
import { moment, NOTHING } from '../lib/format.ts';
import { filterFields, type HashRoute } from '../lib/hash-route.ts';
import { usePages, useSettled } from '../lib/load.ts';
import { useSession } from '../lib/session.ts';
import { TenantField } from '../tenants/tenant-field.tsx';
import { Button } from '../ui/button.tsx';
import { Field, type Options } from '../ui/form.tsx';
import { Card, Heading } from '../ui/layout.tsx';
import { Status } from '../ui/marks.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { byId, Table, withNote } from '../ui/table.tsx';

const KINDS = ['api', 'policy', 'certificate', 'key', 'tenant', 'owner', 'token', 'session', 'admin'];

const OUTCOMES: Options = [
  ['', 'Any'],
  ['done', 'Done'],
  ['denied', 'Denied'],
];

const isoOf = (local: string | undefined): string | undefined => (local ? new Date(local).toJSON() : undefined);

const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

const detailOf = ({ detail }: AuditEntry): string =>
  Object.entries(detail)
    .map(([name, value]) => `${name}: ${[value].flat().map(textOf).join(', ')}`)
    .join(' · ');

export function AuditPage({ query }: HashRoute): VNode {
  const { action, actor, object, tenant, outcome } = query;
  const filters = { action, actor, object, tenant, outcome, since: isoOf(query.since), until: isoOf(query.until) };
  const entries = usePages<AuditEntry>(useSettled(withQuery('/tyk/v1/audit', filters)));
  const isOperator = useSession().tenant === null;
  const filter = filterFields(query);
  const empty = (
    <Empty icon="audit" title="No entry matches">
      {entries.paging.next && <p>Older entries are left to search. Go on with Next.</p>}
    </Empty>
  );
  return (
    <>
      <Heading title="Audit log" note="Who changed what, the newest first.">
        <Button onClick={entries.reload}>Refresh</Button>
      </Heading>
      <div class="filters">
        <Field
          {...filter('action')}
          label="Action"
          placeholder="key, or key.revoke"
          suggestions={KINDS.map((id) => ({ id, name: null }))}
        />
        <Field {...filter('actor')} label="Actor" placeholder="secret, or token:<id>" />
        <Field {...filter('object')} label="Object" placeholder="An id" />
        {isOperator && <TenantField {...filter('tenant')} placeholder="All" />}
        <Field {...filter('outcome')} label="Outcome" options={OUTCOMES} />
        <Field {...filter('since')} label="From" type="datetime-local" />
        <Field {...filter('until')} label="Until" type="datetime-local" />
      </div>
      <Await on={entries}>
        {({ items }) => (
          <Card>
            <Table
              label="Audit log"
              rows={items}
              paging={entries.paging}
              empty={empty}
              idOf={byId}
              columns={{
                Action: (entry) => withNote(<strong>{entry.action}</strong>, detailOf(entry)),
                Object: (entry) => <code>{entry.object}</code>,
                Tenant: (entry) => entry.tenant ?? NOTHING,
                Actor: (entry) => withNote(entry.actor, entry.address),
                Outcome: (entry) => <Status of={entry.outcome} />,
                Time: ({ time }) => <time dateTime={time}>{moment(time)}</time>,
              }}
            />
          </Card>
        )}
      </Await>
    </>
  );
}
