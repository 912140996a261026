import type { ApiSummary, Page, Upstream } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { at } from '../lib/api.ts';
import { NOTHING } from '../lib/format.ts';
import type { HashRoute } from '../lib/hash-route.ts';
import { useLoad, useSlices } from '../lib/load.ts';
import { Card } from '../ui/layout.tsx';
import { ListPage } from '../ui/list-page.tsx';
import { Badge } from '../ui/marks.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { byId, Table, withNote } from '../ui/table.tsx';
import { ApiSettings, NewApiDialog } from './api-form.tsx';
import { DebugPanel } from './debug-panel.tsx';
import { DefinitionPage } from './definition-page.tsx';
import { API } from './kinds.ts';
import { Health, UpstreamsPanel, upstreamsOf, useUpstreams } from './upstreams.tsx';

const TABS = [
  { name: 'upstreams', title: 'Upstreams', Panel: UpstreamsPanel },
  { name: 'try', title: 'Try it', Panel: DebugPanel },
];

const ACCESS = { protected: 'Protected', partly_open: 'Partly open', open: 'Open' };

export function ApisPage({ segments: [id, tab] }: HashRoute): VNode {
  return id ? <DefinitionPage kind={API} id={id} tab={tab} Settings={ApiSettings} tabs={TABS} /> : <ApiList />;
}

function ApiList(): VNode {
  const apis = useLoad<Page<ApiSummary>>('/tyk/v1/apis');
  const upstreams = useUpstreams().data?.items ?? [];
  const [search, setSearch] = useState('');
  const fits = ({ id, name, tenant, host, path, upstream }: ApiSummary): boolean =>
    [id, name, tenant, host, path, upstream].join('\n').toLowerCase().includes(search);
  const empty = (
    <Empty icon="apis" title={search ? 'No API matches' : 'No APIs yet'}>
      {!search && <p>An API takes the requests under a path, checks them, and passes them to your service.</p>}
    </Empty>
  );
  return (
    <ListPage
      title="APIs"
      note="A change is live on every node at once."
      noun="API"
      searchHint="Name, id, path or upstream"
      NewDialog={NewApiDialog}
      onSearch={(text) => setSearch(text.trim().toLowerCase())}
    >
      <Await on={apis}>
        {({ items }) => <ApiTable key={search} apis={items.filter(fits)} upstreams={upstreams} empty={empty} />}
      </Await>
    </ListPage>
  );
}

function ApiTable(props: { apis: ApiSummary[]; upstreams: readonly Upstream[]; empty: VNode }): VNode {
  const [rows, paging] = useSlices(props.apis);
  return (
    <Card>
      <Table
        label="APIs"
        rows={rows}
        paging={paging}
        empty={props.empty}
        idOf={byId}
        columns={{
          Name: ({ id, name }) => withNote(<a href={at`#/apis/${id}`}>{name}</a>, id),
          Path: ({ host, path, internal }) =>
            internal ? <Badge>Internal</Badge> : <code>{`${host ?? ''}${path}`}</code>,
          Upstream: ({ upstream }) => upstream || NOTHING,
          Tenant: ({ tenant, shared }) => (shared ? 'Every tenant' : (tenant ?? NOTHING)),
          Access: ({ access }) => <Badge tone={access === 'protected' ? 'plain' : 'warn'}>{ACCESS[access]}</Badge>,
          Health: ({ id, active }) =>
            active ? <Health of={upstreamsOf(props.upstreams, id)} /> : <Badge>Inactive</Badge>,
        }}
      />
    </Card>
  );
}
