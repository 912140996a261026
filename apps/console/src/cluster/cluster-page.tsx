import type { Cluster, ClusterNode } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { milliseconds, NOTHING } from '../lib/format.ts';
import { rememberCluster } from '../lib/last-cluster.ts';
import { useLoad } from '../lib/load.ts';
import { Card, Heading, Stats } from '../ui/layout.tsx';
import { Badge, Status, When } from '../ui/marks.tsx';
import { Await, Notice } from '../ui/states.tsx';
import { byId, Table } from '../ui/table.tsx';
import { FirstSteps } from './first-steps.tsx';
import { Timeline } from './timeline.tsx';

/** Each poll is a new request, so the page survives the death of the node that served the last. */
const POLL_MS = 1000;

export function ClusterPage(): VNode {
  const cluster = useLoad<Cluster>('/tyk/cluster', POLL_MS);
  useEffect(() => rememberCluster(cluster.data), [cluster.data]);
  return (
    <>
      <Heading title="Cluster" note="The live node with the lowest rank is master. Any node takes any request.">
        {cluster.error ? <Badge tone="warn">Reconnecting</Badge> : cluster.data && <Badge tone="good">Live</Badge>}
      </Heading>
      <Await on={cluster}>
        {(data) => (
          <>
            {data.recovering && (
              <Notice tone="warn">The store lost the definitions. The nodes are putting them back.</Notice>
            )}
            <FirstSteps />
            <Stats
              figures={{
                Master: data.master.id,
                'Live nodes': data.nodes.length,
                Term: data.term,
                Revision: data.revision,
              }}
            />
            <Nodes {...data} />
            <Timeline state={[data.term, ...data.nodes.map(({ rank }) => rank)].join()} />
          </>
        )}
      </Await>
    </>
  );
}

function Nodes({ nodes, self, revision }: Cluster): VNode {
  const applied = ({ applied_revision: own }: ClusterNode): VNode => (
    <>
      {own ?? NOTHING} {own !== null && own < revision && <Badge tone="warn">{revision - own} behind</Badge>}
    </>
  );
  return (
    <Card title="Nodes" aside={self && <small>As {self} sees them</small>}>
      <Table
        label="Nodes"
        rows={nodes}
        idOf={byId}
        columns={{
          Node: ({ id }) => <strong>{id}</strong>,
          Role: ({ master }) => <Status of={master ? 'master' : 'follower'} />,
          Rank: ({ rank }) => rank,
          'Applied revision': applied,
          'Heartbeat age': ({ heartbeat_age_ms }) => <span class="steady">{milliseconds(heartbeat_age_ms)}</span>,
          Started: ({ started_at }) => <When time={started_at} />,
          Version: ({ version }) => version,
        }}
      />
    </Card>
  );
}
