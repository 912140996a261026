import type { AuditEntry } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { withQuery } from '../lib/api.ts';
import { moment, NOTHING, words } from '../lib/format.ts';
import { filterBy, type HashRoute } from '../lib/hash-route.ts';
import { useList } from '../lib/list.ts';
import { useSession } from '../lib/session.ts';
import { spanOf } from '../lib/span.ts';
import { Button } from '../ui/button.tsx';
import type { Options } from '../ui/field.tsx';
import { FilterField, FilterPicker, Filters, SearchField, SpanFields } from '../ui/filters.tsx';
import { Card, Heading } from '../ui/layout.tsx';
import { Status } from '../ui/marks.tsx';
import { PagedTable } from '../ui/paged-table.tsx';
import { Empty, Notice } from '../ui/states.tsx';
import { withNote } from '../ui/table.tsx';
import { Actor, AuditObject } from './parties.tsx';
import { detailsOf, KINDS, titleOf, VERBS } from './wording.ts';

const ACTIONS: Options = [
  ['', 'Any'],
  ...Object.entries(KINDS).map(([kind, noun]) => [kind === 'policy' ? 'plan' : kind, `${noun}: any`] as const),
  ...Object.entries(VERBS).map(([verb, done]) => [verb, words(done)] as const),
];

const OUTCOMES: Options = [
  ['', 'Any'],
  ['done', 'Done'],
  ['denied', 'Denied'],
];

function Action(entry: AuditEntry): VNode {
  const title = (
    <>
      <strong title={entry.attempted ?? entry.action}>{titleOf(entry)}</strong>{' '}
      {entry.outcome === 'denied' && <Status of="denied" />}
    </>
  );
  return withNote(title, detailsOf(entry));
}

export function AuditPage({ query }: HashRoute): VNode {
  const { action, actor, object, tenant, outcome } = query;
  const { problem, since, until } = spanOf(query);
  const filters = { action, actor, object, tenant, outcome, since, until };
  const entries = useList<AuditEntry>(withQuery('/tyk/v1/audit?include_attempts=true', filters));
  const isOperator = useSession().tenant === null;
  const isNarrowed = [entries.search.text, ...Object.values(filters)].some(Boolean);
  const ends = [since && `from ${moment(since)}`, until && `until ${moment(until)}`].filter(Boolean).join(' ');
  return (
    <>
      <Heading title="Audit log" note="Who changed what, the newest first.">
        <Button onClick={entries.reload}>Refresh</Button>
      </Heading>
      <Filters>
        <SearchField search={entries.search} placeholder="A key, a token, or any name or id" />
        <FilterField name="action" label="Action" options={ACTIONS} />
        <FilterField name="outcome" label="Outcome" options={OUTCOMES} />
        <SpanFields />
        {isOperator && <FilterPicker name="tenant" label="Tenant" kind="tenant" />}
      </Filters>
      {problem && <Notice tone="warn">{problem}</Notice>}
      {ends && !problem && <p class="muted">Entries {ends}, in your time zone.</p>}
      {(actor || object) && (
        <Notice tone="plain">
          <span>
            Only entries {[actor && `by ${actor}`, object && `about ${object}`].filter(Boolean).join(' and ')}.
          </span>
          <Button onClick={() => filterBy({ actor: undefined, object: undefined })}>Show all</Button>
        </Notice>
      )}
      <Card>
        <PagedTable
          label="Audit log"
          list={entries}
          empty={<Empty icon="audit" title={isNarrowed ? 'No entry matches' : 'No entries yet'} />}
          columns={{
            Action: (entry) => <Action {...entry} />,
            Object: (entry) => <AuditObject {...entry} />,
            Tenant:
              isOperator &&
              (({ tenant: id, tenant_name: name }) => withNote(name ?? id ?? NOTHING, name && name !== id && id)),
            Actor: (entry) => <Actor {...entry} />,
            Time: ({ time }) => <time dateTime={time}>{moment(time)}</time>,
          }}
        />
      </Card>
    </>
  );
}
