import type { Cluster, ClusterNode } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { milliseconds, NOTHING, plural } from '../lib/format.ts';
import { rememberCluster } from '../lib/last-cluster.ts';
import { useGet } from '../lib/load.ts';
import { useRole } from '../lib/session.ts';
import { Button } from '../ui/button.tsx';
import { Card, Heading, Stats } from '../ui/layout.tsx';
import { Badge, Status, When } from '../ui/marks.tsx';
import { Await, Notice } from '../ui/states.tsx';
import { byId, Table } from '../ui/table.tsx';
import { type Draining, DrainNode } from './drain-node.tsx';
import { FirstSteps } from './first-steps.tsx';
import { Timeline } from './timeline.tsx';

/** Each poll is a new request, so the page survives the death of the node that served the last. */
const POLL_MS = 1000;

export function ClusterPage(): VNode {
  const cluster = useGet('GET /tyk/cluster', {}, POLL_MS);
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
            <Timeline state={[data.term, ...data.nodes.map(({ rank, drain }) => rank + (drain?.since ?? ''))].join()} />
          </>
        )}
      </Await>
    </>
  );
}

function Traffic({ drain }: ClusterNode): VNode {
  if (!drain) return <Badge tone="good">Serving</Badge>;
  const { requests_in_flight: inFlight, idle_ms: idleMs } = drain;
  const whenNone = (idleMs ?? 0) < POLL_MS ? 'Not idle yet' : 'Idle';
  return (
    <>
      <Badge tone="warn">Drained</Badge>
      {inFlight !== null && <small>{inFlight > 0 ? `${plural(inFlight, 'request')} under way` : whenNone}</small>}
    </>
  );
}

function Nodes({ nodes, self, revision }: Cluster): VNode {
  const isAdmin = useRole('admin');
  const [draining, setDraining] = useState<Draining>();
  const actionOf = (node: ClusterNode): VNode => (
    <Button onClick={() => setDraining({ node, isLast: nodes.every((other) => other === node || other.drain) })}>
      {node.drain ? 'Undrain' : 'Drain'}
    </Button>
  );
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
          Traffic: (node) => <Traffic {...node} />,
          Rank: ({ rank }) => rank,
          'Applied revision': applied,
          'Heartbeat age': ({ heartbeat_age_ms }) => <span class="steady">{milliseconds(heartbeat_age_ms)}</span>,
          Started: ({ started_at }) => <When time={started_at} />,
          Version: ({ version }) => version,
          Actions: isAdmin && actionOf,
        }}
      />
      {draining && <DrainNode {...draining} onClose={() => setDraining(undefined)} />}
    </Card>
  );
}
