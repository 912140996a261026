import type { Upstream } from '@conclave/admin/views';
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
import { Table, withNote } from '../ui/table.tsx';
import { ApiSettings, NewApiDialog } from './api-form.tsx';
import { DebugPanel } from './debug-panel.tsx';
import { DefinitionPage } from './definition-page.tsx';
import { API, type ClassicApi } from './kinds.ts';
import { Health, UpstreamsPanel, upstreamsOf, useUpstreams } from './upstreams.tsx';

const TABS = [
  { name: 'upstreams', title: 'Upstreams', Panel: UpstreamsPanel },
  { name: 'try', title: 'Try it', Panel: DebugPanel },
];

export function ApisPage({ segments: [id, tab] }: HashRoute): VNode {
  return id ? <DefinitionPage kind={API} id={id} tab={tab} Settings={ApiSettings} tabs={TABS} /> : <ApiList />;
}

function ApiList(): VNode {
  const apis = useLoad<ClassicApi[]>('/tyk/apis');
  const upstreams = useUpstreams().data?.items ?? [];
  const [search, setSearch] = useState('');
  const fits = ({ api_id, name, org_id, domain, proxy }: ClassicApi): boolean =>
    [api_id, name, org_id, domain, proxy?.listen_path, proxy?.target_url].join('\n').toLowerCase().includes(search);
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
        {(all) => <ApiTable key={search} apis={all.filter(fits)} upstreams={upstreams} empty={empty} />}
      </Await>
    </ListPage>
  );
}

function ApiTable(props: { apis: ClassicApi[]; upstreams: readonly Upstream[]; empty: VNode }): VNode {
  const [rows, paging] = useSlices(props.apis);
  return (
    <Card>
      <Table
        label="APIs"
        rows={rows}
        paging={paging}
        empty={props.empty}
        idOf={({ api_id }) => api_id}
        columns={{
          Name: ({ api_id, name }) => withNote(<a href={at`#/apis/${api_id}`}>{name || api_id}</a>, api_id),
          Path: ({ domain, proxy }) => <code>{`${domain ?? ''}${proxy?.listen_path ?? ''}`}</code>,
          Upstream: ({ proxy }) => proxy?.target_url || NOTHING,
          Tenant: ({ org_id }) => org_id || NOTHING,
          Access: ({ use_keyless }) => (
            <Badge tone={use_keyless ? 'warn' : 'plain'}>{use_keyless ? 'Open' : 'Protected'}</Badge>
          ),
          Health: ({ api_id, active }) =>
            active === false ? <Badge>Inactive</Badge> : <Health of={upstreamsOf(props.upstreams, api_id)} />,
        }}
      />
    </Card>
  );
}
