import type { Key, KeyExample } from '@conclave/admin/views';
import type { VNode } from 'preact';
import { at } from '../lib/api.ts';
import { useLoad } from '../lib/load.ts';
import { Secret } from '../ui/secret.tsx';
import { Notice } from '../ui/states.tsx';
import { curlLineOf } from './curl.ts';

/** A request to try with a key. Without its secret, the line takes that from `$KEY`. */
export function KeyExampleLine({ id, secret }: { id: string; secret?: string }): VNode | null {
  const { data } = useLoad<{ example: KeyExample }>(at`/tyk/v1/keys/${id}/example`);
  const status = useLoad<Key>(data?.example === null ? at`/tyk/v1/keys/${id}` : undefined).data?.effective_status;
  if (data?.example) return <Secret label="Try it" text={curlLineOf(data.example, secret)} />;
  return status === 'no_api' ? (
    <Notice tone="warn">
      This key opens no API yet. Give an API its tenant, share one, or name one in the key or its plan.
    </Notice>
  ) : null;
}
