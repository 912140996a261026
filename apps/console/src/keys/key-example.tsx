import type { VNode } from 'preact';
import { useGet } from '../lib/load.ts';
import { Secret } from '../ui/secret.tsx';
import { Notice } from '../ui/states.tsx';
import { curlLineOf } from './curl.ts';

/** A request to try with a key. Without its secret, the line takes that from `$KEY`. */
export function KeyExampleLine({ id, secret }: { id: string; secret?: string }): VNode | null {
  const { data } = useGet('GET /tyk/v1/keys/{id}/example', { path: { id } });
  const status = useGet('GET /tyk/v1/keys/{id}', data?.example === null && { path: { id } }).data?.effective_status;
  if (data?.example) return <Secret label="Try it" text={curlLineOf(data.example, secret)} />;
  return status === 'no_api' ? (
    <Notice tone="warn">
      This key opens no API yet. Give an API its tenant, share one, or name one in the key or its plan.
    </Notice>
  ) : null;
}
