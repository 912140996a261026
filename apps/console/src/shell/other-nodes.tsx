import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { connection, request } from '../lib/api.ts';
import { useHashRoute } from '../lib/hash-route.ts';
import { lastCluster, rememberCluster } from '../lib/last-cluster.ts';
import { reloadAll, useGet } from '../lib/load.ts';
import { useSession } from '../lib/session.ts';
import { SharedState, useShared } from '../lib/shared-state.ts';
import { Notice } from '../ui/states.tsx';

const WATCH_MS = 10_000;
const PROBE_MS = 2000;

const isUnreachable = new SharedState(false);

connection.onReached = (isReached): void => {
  isUnreachable.value = !isReached;
};

/** Keeps the list of nodes at hand for when this one stops responding, and notices when it responds again. */
export function useNodeWatch(): void {
  const { data } = useGet('GET /tyk/cluster', useSession().tenant === null && {}, WATCH_MS);
  useEffect(() => rememberCluster(data), [data]);
  const isOut = useShared(isUnreachable);
  useEffect(() => {
    if (!isOut) return;
    const probe = (): Promise<void> => request('GET /tyk/v1/whoami', { timeoutMs: PROBE_MS }).then(reloadAll, () => {});
    const timer = setInterval(probe, PROBE_MS);
    return () => clearInterval(timer);
  }, [isOut]);
}

export function OtherNodes(): VNode | null {
  const { hash } = useHashRoute();
  const { nodes = [], self } = useShared(lastCluster) ?? {};
  if (!useShared(isUnreachable)) return null;
  const others = nodes.filter(({ id }) => id !== self);
  return (
    <Notice tone="warn">
      <div>
        <strong>{self ? `The node ${self}` : 'The gateway'} does not respond.</strong> This page keeps trying.
        {others.length > 0 && ' These nodes were live when it last responded; you may have to sign in there:'}
        <ul class="row" aria-label="Other nodes">
          {others.map(({ id, url, console_url }) => (
            <li key={id}>{console_url ? <a href={console_url + hash}>{id}</a> : `${id} (${url})`}</li>
          ))}
        </ul>
      </div>
    </Notice>
  );
}
