import type { PluginPage as Listed, PluginSummary } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { DefinitionFilters, DeletedTable, useDefinitions } from '../definitions/deleted-list.tsx';
import { authorOf, PLUGIN } from '../definitions/kinds.ts';
import { byteSize } from '../lib/format.ts';
import type { HashRoute } from '../lib/hash-route.ts';
import type { List } from '../lib/list.ts';
import { linkTo } from '../lib/search.ts';
import { Card } from '../ui/layout.tsx';
import { ListPage } from '../ui/list-page.tsx';
import { Badge, When } from '../ui/marks.tsx';
import { PagedTable } from '../ui/paged-table.tsx';
import { EmptyList } from '../ui/states.tsx';
import { withNote } from '../ui/table.tsx';
import { PluginsOffNotice, UsedBy } from './facts.tsx';
import { PluginPage } from './plugin-page.tsx';

type Extra = Pick<Listed, 'nodes_without_plugins'>;

const MAX_APIS_IN_ROW = 5;

export function PluginsPage({ segments: [id], query }: HashRoute): VNode {
  return id ? <PluginPage id={id} /> : <PluginList view={query.view} />;
}

function PluginList({ view }: { view: string | undefined }): VNode {
  const { search, present, deleted } = useDefinitions<PluginSummary, Extra>(PLUGIN, view);
  return (
    <ListPage title="Plugins" note="Your own code, which APIs run. It comes from files." noun="plugin">
      <PluginsOffNotice nodes={present?.data?.nodes_without_plugins} />
      <DefinitionFilters search={search} placeholder="Name, or an API's id" />
      {present ? <PluginTable list={present} /> : <DeletedTable kind={PLUGIN} list={deleted} />}
    </ListPage>
  );
}

function PluginTable({ list }: { list: List<PluginSummary, Extra> }): VNode {
  const empty = (
    <EmptyList icon="plugins" noun="plugin" search={list.search.text}>
      Make one with <code>conclave plugins new NAME</code>, and send its folder with <code>conclave apply DIR</code>.
    </EmptyList>
  );
  return (
    <Card>
      <PagedTable
        label="Plugins"
        list={list}
        empty={empty}
        columns={{
          Name: ({ id, problem }) =>
            withNote(
              <>
                <a href={linkTo({ kind: 'plugin', id })}>{id}</a> {problem && <Badge tone="bad">Cannot run</Badge>}
              </>,
              problem,
            ),
          'Used by': (plugin) => <UsedBy plugin={plugin} max={MAX_APIS_IN_ROW} />,
          Size: ({ bytes }) => byteSize(bytes),
          Digest: ({ digest }) => <code class="unbroken">{digest}</code>,
          Changed: (plugin) => withNote(<When time={plugin.updated_at} />, `by ${authorOf(plugin)}`),
        }}
      />
    </Card>
  );
}
