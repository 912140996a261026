import type { ClusterNode } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { at, request } from '../lib/api.ts';
import { reloadAll } from '../lib/load.ts';
import { type Written, write } from '../lib/writes.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Notice, showToast } from '../ui/states.tsx';

export interface Draining {
  readonly node: ClusterNode;
  /** As the page showed it when the dialog opened, so that force is never sent unseen. */
  readonly isLast: boolean;
}

/** Drains a node, or undrains one that is drained. */
export function DrainNode({ node, isLast, onClose }: Draining & { onClose(): void }): VNode {
  const drains = !node.drain;
  const verb = drains ? 'Drain' : 'Undrain';
  const isForced = drains && isLast;
  async function confirm(): Promise<Written | false> {
    const now = (await request('GET /tyk/cluster')).nodes.find(({ id }) => id === node.id);
    return now !== undefined && Boolean(now.drain) === drains && {};
  }
  async function submit(): Promise<void> {
    const path = at`/tyk/v1/nodes/${node.id}/${verb.toLowerCase()}` + (isForced ? '?force=true' : '');
    showToast(`Node ${verb.toLowerCase()}ed`, await write({ method: 'POST', path, confirm }));
    onClose();
    reloadAll();
  }
  const action = isForced ? 'Drain the last node' : `${verb} node`;
  return (
    <FormDialog title={`${verb} ${node.id}?`} action={action} isDanger={drains} onSubmit={submit} onClose={onClose}>
      {isForced && (
        <Notice tone="warn">No other node serves. A load balancer will have nowhere to send traffic.</Notice>
      )}
      <p>
        {drains
          ? 'It fails its probes, hands over if it is master, and still serves what reaches it, until it is undrained or restarts.'
          : 'It passes its probes again, and can be elected.'}
      </p>
    </FormDialog>
  );
}
