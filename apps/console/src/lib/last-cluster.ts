import type { Cluster } from '@conclave/admin/views';
import { SharedState } from './shared-state.ts';

/** The cluster as it was last read, for when this node no longer responds. */
export const lastCluster = new SharedState<Cluster | undefined>(undefined);

export function rememberCluster(cluster: Cluster | undefined): void {
  if (cluster) lastCluster.value = cluster;
}
