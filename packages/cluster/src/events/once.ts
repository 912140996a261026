import { ConclaveError, type EventDraft } from '@conclave/core';
import type { Check, Store } from '@conclave/store';
import { emittedKey, HINT_CHANNEL } from '../names.ts';
import { eventWrites } from './log.ts';

interface UniqueEvent {
  readonly name: string;
  readonly draft: EventDraft;
  readonly memoryMs: number;
}

/** For changes in the traffic store, which cannot share a commit with the event log. Throws `not_master`. */
export async function emitOnce(
  store: Store,
  fence: readonly Check[],
  { name, draft, memoryMs }: UniqueEvent,
): Promise<void> {
  const key = emittedKey(name);
  const outcome = await store.commit({
    checks: [...fence, { key, value: undefined }],
    writes: [{ op: 'set', key, value: '1', ttlMs: memoryMs }, ...eventWrites([draft], store.now())],
  });
  if (outcome.ok) await store.publish(HINT_CHANNEL, 'events');
  else if (fence.includes(outcome.failed)) throw new ConclaveError('not_master');
}
