// The cluster's events, through whichever node responds.
import { createParser } from 'eventsource-parser';
import { isClientError } from './errors.ts';
import type { Schemas } from './operations.ts';
import { positive } from './options.ts';
import { backoffMs, pause } from './pause.ts';
import type { Stream, Transport } from './transport.ts';

export type ClusterEvent = Schemas['Event'];

export interface EventOptions {
  /** The id of the last event that was handled, or `oldest` for all that are kept. By default, from now. */
  readonly after?: string;
  /** Only events of these types. */
  readonly types?: readonly string[];
  /** Ends the loop, with no error. */
  readonly signal?: AbortSignal;
  /** A connection that carries nothing for so long is given up. 40 s by default: a node sends something every 15 s. */
  readonly silenceMs?: number;
  /** Called each time that a node's stream opens. */
  onConnect?(url: string): void;
  /** Called when a stream breaks, and each time that no node then opens another. A clean end is no error. */
  onError?(error: Error): void;
}

/** An id that sorts before every event's. */
const OLDEST = '0'.repeat(26);
/** As many as the cluster keeps, and so can send again. */
const REMEMBERED = 10_000;
const MAX_EVENT_CHARACTERS = 4 * 1024 * 1024;

async function* eventsIn(stream: Stream, silenceMs: number, signal?: AbortSignal): AsyncGenerator<ClusterEvent> {
  const reader = stream.getReader();
  const decoder = new TextDecoder();
  const texts: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => texts.push(data) });
  const cancel = (): void => void reader.cancel().catch(() => {});
  signal?.addEventListener('abort', cancel);
  let [isSilent, unfinished] = [false, 0];
  try {
    while (!signal?.aborted) {
      // It runs only while we wait, so a slow consumer is not taken for a silent node.
      const timer = setTimeout(() => {
        isSilent = true;
        cancel();
      }, silenceMs);
      const { done, value } = await reader.read().finally(() => clearTimeout(timer));
      if (isSilent) throw new Error(`nothing came in ${silenceMs / 1000} s`);
      if (done) return;
      const text = decoder.decode(value, { stream: true });
      unfinished = text.includes('\n\n') ? 0 : unfinished + text.length;
      if (unfinished > MAX_EVENT_CHARACTERS) throw new Error(`an event is over ${MAX_EVENT_CHARACTERS} characters`);
      parser.feed(text);
      for (const data of texts.splice(0)) yield JSON.parse(data);
    }
  } finally {
    signal?.removeEventListener('abort', cancel);
    cancel();
  }
}

/** A stream that breaks before its first event needs a place to go on from, and no clock can give one exactly. */
async function startOf(transport: Transport, { after, signal }: EventOptions): Promise<string> {
  if (after !== undefined) return after === 'oldest' ? OLDEST : after;
  const { data } = await transport.send<{ items: ClusterEvent[] }>('GET /tyk/v1/events', {
    query: { limit: 1 },
    signal,
  });
  return data.items[0]?.id ?? OLDEST;
}

/** Waiting may mend an outage, but not a token that is revoked. */
const isRejection = (error: unknown): boolean =>
  isClientError(error) && error.status !== undefined && error.status < 500 && error.status !== 429;

export async function* followEvents(
  transport: Transport,
  options: EventOptions = {},
): AsyncGenerator<ClusterEvent, void> {
  const { signal, types, onConnect, onError } = options;
  const silenceMs = Math.min(positive('silenceMs', options.silenceMs ?? 40_000), 2 ** 31 - 1);
  // Ids do not rise in the order of the log, so the last one does not tell a repeat.
  const seen = new Set<string>();
  let lastId: string | undefined;
  let hasConnected = false;
  for (let failures = 0; !signal?.aborted; await pause(backoffMs(++failures), signal)) {
    let url: string | undefined;
    try {
      lastId ??= await startOf(transport, options);
      const stream = await transport.open('GET /tyk/events', { headers: { 'last-event-id': lastId }, signal });
      const openedAt = performance.now();
      [url, hasConnected] = [stream.url, true];
      onConnect?.(url);
      for await (const event of eventsIn(stream.data, silenceMs, signal)) {
        if (signal?.aborted) return;
        [lastId, failures] = [event.id, 0];
        if (seen.has(event.id)) continue;
        seen.add(event.id);
        if (seen.size > REMEMBERED) seen.delete(seen.values().next().value as string);
        if (!types || types.includes(event.type)) yield event;
      }
      // A stopping node ends each stream at once, and that must not become a busy loop.
      if (performance.now() - openedAt > 1000) failures = 0;
    } catch (error) {
      if (signal?.aborted) return;
      if (!hasConnected || isRejection(error)) throw error;
      onError?.(error as Error);
    }
    if (url && !signal?.aborted) transport.avoid(url);
  }
}
