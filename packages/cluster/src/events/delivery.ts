import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, type Logger, messageOf } from '@conclave/core';
import { type Check, digestOf, type Store } from '@conclave/store';
import { cursorKey } from '../names.ts';
import type { ClusterEvent, EventLog } from './log.ts';
import type { Receiver } from './receiver.ts';

export interface DeliveryOptions {
  readonly store: Store;
  readonly log: EventLog;
  readonly logger: Logger;
  readonly receiver: Receiver;
  readonly fence: readonly Check[];
  /** Where a receiver with no stored cursor begins, so that it is not sent the whole history. */
  readonly firstPosition: string | undefined;
  /** Aborts when the term ends. */
  readonly signal: AbortSignal;
}

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 60_000;
/** So that the cursor of a receiver that was removed from the config expires. */
const CURSOR_TTL_MS = 90 * 86_400_000;

/**
 * Delivers events to one receiver, in order, for one term. The cursor moves only after a delivery, so the next master
 * repeats at most the event that was in flight.
 */
export async function deliverEvents(options: DeliveryOptions): Promise<void> {
  const { store, log, receiver, fence, firstPosition, signal } = options;
  const key = cursorKey(digestOf(receiver.identity));
  const save = async (position = ''): Promise<boolean> => {
    const writes = [{ op: 'set', key, value: position, ttlMs: CURSOR_TTL_MS }] as const;
    return (await throughOutages(() => store.commit({ checks: fence, writes }), signal)).ok;
  };

  const [cursor] = await throughOutages(() => store.read([key]), signal);
  const start = cursor ? cursor.value || undefined : firstPosition;
  if (!(await save(start))) return;
  for await (const { position, event } of log.follow(start, signal)) {
    if (receiver.types?.includes(event.type) ?? true) await deliver(event, options);
    if (!(await save(position))) return;
  }
}

async function deliver(event: ClusterEvent, { receiver, logger, signal }: DeliveryOptions): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    signal.throwIfAborted();
    try {
      return await receiver.deliver(event, signal);
    } catch (error) {
      signal.throwIfAborted();
      const message = `The ${receiver.label} did not take an event: ${messageOf(error)}`;
      if (attempt === receiver.maxAttempts || receiver.isFinal?.(error))
        return logger.error({ event_id: event.id, attempt }, `${message}; giving up on this event`);
      logger.warn({ event_id: event.id, attempt }, message);
    }
    await sleep(Math.min(LONGEST_DELAY_MS, FIRST_DELAY_MS * 2 ** (attempt - 1)), undefined, { signal });
  }
}

async function throughOutages<Result>(work: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!hasCode(error, 'store_unavailable')) throw error;
      await sleep(FIRST_DELAY_MS, undefined, { signal });
    }
  }
}
