import type { Cluster } from '@conclave/cluster';
import type { Store } from '@conclave/store';
import type { Stores } from '../config/stores.ts';

export type Phase = 'starting' | 'running' | 'stopping';

/** Why the node is not ready, by component. Health checks need no secret, so the detailed causes go only to the log. */
export async function readinessProblems(
  phase: Phase,
  cluster: Cluster,
  stores: Stores,
): Promise<Record<string, string | undefined>> {
  const { error, self } = cluster.membership;
  const isStoreUp =
    (await isConnected(stores.coordination)) &&
    (await isConnected(stores.traffic)) &&
    error?.code !== 'store_unavailable';
  return {
    node: phase === 'running' ? drainProblem(cluster) : `it is ${phase}`,
    store: isStoreUp ? undefined : 'it is unavailable',
    cluster: self && !error ? undefined : 'this node holds no lease',
  };
}

/** Why the node should get no traffic. The store is left out: its outage would take every node away at once. */
export function servingProblems(
  phase: Phase,
  cluster: Cluster,
  hasDefinitions: boolean,
): Record<string, string | undefined> {
  return {
    node: phase === 'stopping' ? 'it is stopping' : drainProblem(cluster),
    definitions: hasDefinitions ? undefined : 'none are loaded yet',
  };
}

function drainProblem({ membership }: Cluster): string | undefined {
  return membership.drainedAt === undefined ? undefined : 'it is drained';
}

/** A first attempt to connect may take seconds, and a health check must not wait for it. */
function isConnected(store: Store): Promise<boolean> {
  return new Promise((resolve) => {
    store.connected().then(
      () => resolve(true),
      () => resolve(false),
    );
    setImmediate(resolve, false);
  });
}
